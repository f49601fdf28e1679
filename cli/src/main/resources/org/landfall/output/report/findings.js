import { chunk, loadIndex } from "./data.js";
import { div, el, required, span } from "./dom.js";
import { href } from "./route.js";
import { frameTitle, stack, stackEntry } from "./stack.js";
import {
  badge,
  choices,
  counted,
  filtered,
  grouped,
  heading,
  link,
  notice,
  paged,
  row,
  section,
  throwHref,
} from "./widgets.js";

const FINDINGS_IN_GROUP = 5;
const GROUPS_IN_PAGE = 30;

/** @type {Record<string, string>} */
const SEVERITIES = {
  error: "A throw ends the program over a path of exact calls, if the branches on the way are taken.",
  warning: "The path needs an indirect call to go one of its ways, or a precondition of the library to fail.",
  note: "Nearly every correct program has these, such as a bad_alloc that nothing catches.",
};

/**
 * The findings that end the program in one way and in one function.
 * @param {FindingGroup} group
 */
export function findingGroup(group) {
  const { severity, findings } = group;
  const rows = paged(
    findings,
    (finding, position) =>
      row({
        target: href("finding", { severity, number: group.first + position }),
        title: span("code", finding.thrown),
        aside: span("muted clipped", "thrown in ", span("code", finding.origin)),
      }),
    { size: FINDINGS_IN_GROUP, className: "rows" },
  );
  const hidden = group.count - findings.length;
  return div(
    "card group",
    div("banner", badge(severity, severity), el("h3", {}, group.cause), span("muted", group.confidence)),
    rows,
    hidden > 0 &&
      el("a", { class: "more", href: href("findings", { severity, q: group.cause }) }, `and ${grouped(hidden)} more`),
  );
}

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function findingsView(query) {
  const { counts } = await chunk("overview");
  const names = Object.keys(SEVERITIES);
  const severity = query.get("severity") ?? names.find((name) => counts[name] > 0) ?? "error";
  const { groups } = await chunk(`findings-${severity}`);
  return {
    title: "Findings",
    tab: "findings",
    content: [
      heading("Audit", "Exceptions that can end the program", SEVERITIES[severity]),
      choices(
        names.map((name) => ({
          target: href("findings", { severity: name }),
          label: counted(counts[name], name),
          current: name === severity,
        })),
      ),
      filtered(
        groups,
        (group) => [group.cause, ...group.findings.map((each) => `${each.thrown} ${each.origin}`)].join(" "),
        (matching) => paged(matching, findingGroup, { size: GROUPS_IN_PAGE, className: "groups" }),
      ),
    ],
  };
}

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function findingView(query) {
  const index = await loadIndex();
  const number = Number(query.get("number"));
  const { groups } = await chunk(`findings-${query.get("severity")}`);
  const group = required(
    groups.findLast((each) => each.first <= number),
    "this finding",
  );
  const { thrown, path, type, fold } = required(group.findings[number - group.first], "this finding");
  const frames = path.map((place, position) =>
    stackEntry(position === 0 ? "origin" : "passes", frameTitle(index, place, position === 0 ? "throws" : "call")),
  );
  return {
    title: group.cause,
    tab: "findings",
    content: [
      heading(
        "Finding",
        group.cause,
        badge(group.severity, group.severity),
        span("code", thrown),
        span("muted", group.confidence),
      ),
      fold && notice(`Why this is only a note: ${fold}.`),
      section("A shortest way up the stack", stack(frames, stackEntry("terminated", el("strong", {}, group.cause)))),
      type !== undefined && el("p", {}, link(throwHref(index, path[0], type), "See everywhere this throw can go")),
    ],
  };
}
