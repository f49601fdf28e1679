import { chunk } from "./data.js";
import { div, el, span } from "./dom.js";
import { findingGroup } from "./findings.js";
import { href } from "./route.js";
import { baseName, counted, empty, grouped, heading, link, paged, section } from "./widgets.js";

/** @returns {Promise<View>} */
export async function overviewView() {
  const { file, kind, counts, leading, warnings } = await chunk("overview");
  const totals = ["error", "warning", "note"].map((severity) =>
    el("a", { class: `badge ${severity}`, href: href("findings", { severity }) }, counted(counts[severity], severity)),
  );
  const findings = section(
    "Exceptions that can end the program",
    div("totals", totals),
    leading.length === 0 ? empty("The audit found no errors and no warnings.") : leading.map(findingGroup),
    el("p", {}, link(href("findings"), "See all findings")),
  );
  const problems =
    warnings.length > 0 &&
    section(
      "What could not be analysed",
      paged(warnings, (warning) => div("row", warning), { size: 5 }),
    );
  return {
    title: "Overview",
    tab: "overview",
    content: [
      heading(kind, baseName(file), file !== baseName(file) && span("code muted", file)),
      tiles(counts),
      div("columns wide-first", findings, div("", fates(counts), transfers(counts), problems)),
    ],
  };
}

/** @param {Record<string, number>} counts */
function tiles(counts) {
  const rethrows = counted(counts.rethrows, "rethrow");
  return div(
    "tiles",
    tile("functions", counts.functions, "Functions", counted(counts.instructions, "instruction")),
    tile("throws", counts.throws + counts.rethrows, "Throws", `${rethrows} among them`),
    tile("handlers", counts.pads, "Landing pads", `${grouped(counts["selecting-pads"])} with handlers`),
    tile("types", counts["thrown-types"], "Known types thrown", "by the file and its imports"),
  );
}

/**
 * @param {string} view
 * @param {number} value
 * @param {string} label
 * @param {string} detail
 */
function tile(view, value, label, detail) {
  return el(
    "a",
    { class: "tile card", href: href(view) },
    div("label", label),
    div("value", grouped(value)),
    div("muted", detail),
  );
}

/** @param {Record<string, number>} counts */
function fates(counts) {
  const total = counts.throws + counts.rethrows;
  /** @type {(fate: string, label: string, count: string) => HTMLElement} */
  const fateBar = (fate, label, count) => bar(fate, label, counts[count], total, href("throws", { fate }));
  return section(
    "What can become of the throws",
    div(
      "card bars",
      fateBar("caught", "May be caught", "may-be-caught"),
      fateBar("outside", "May leave the file", "may-leave-file"),
      fateBar("uncaught", "May be uncaught", "may-be-uncaught"),
      fateBar("terminated", "May terminate", "may-terminate"),
    ),
  );
}

/** @param {Record<string, number>} counts */
function transfers(counts) {
  const unresolved = counts["unresolved-transfers"] + counts["undecodable-blocks"];
  const total = counts["exact-transfers"] + counts["bounded-transfers"] + unresolved;
  return section(
    "Indirect jumps and calls",
    div(
      "card bars",
      bar("caught", `Exact (${counted(counts["jump-tables"], "jump table")})`, counts["exact-transfers"], total),
      bar("outside", "Bounded: a safe superset", counts["bounded-transfers"], total),
      bar("terminated", "Unresolved: edges may be missing", unresolved, total, href("unresolved")),
      bar(
        "terminated",
        "Unresolved functions",
        counts["unresolved-functions"],
        counts["functions"],
        href("unresolved"),
      ),
    ),
  );
}

/**
 * @param {string} tone
 * @param {string} label
 * @param {number} value
 * @param {number} total
 * @param {string} [target]
 */
function bar(tone, label, value, total, target) {
  const fill = div(`fill ${tone}`);
  fill.style.width = value === 0 ? "0" : `max(3px, ${(100 * value) / total}%)`;
  const caption = target && value > 0 ? link(target, label) : span("", label);
  return div("bar", div("caption", caption, el("strong", {}, grouped(value))), div("track", fill));
}
