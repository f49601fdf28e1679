import { BlockPainter, markLink } from "./blocks.js";
import { loadBody, loadIndex } from "./data.js";
import { div, el, span } from "./dom.js";
import { blocksAround, drawGraph } from "./graph.js";
import { hrefWith } from "./route.js";
import { Viewport } from "./viewport.js";
import { badge, choices, counted, grouped, heading, notice, paged, section } from "./widgets.js";

const RANGES_IN_PAGE = 30;
const BLOCKS_IN_LISTING = 250;

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function functionView(query) {
  const index = await loadIndex();
  const fn = index.functionAt(query.get("in"));
  const { name, short, entry, size, file } = index.functions[fn];
  const title = el("span", { class: "code", title: name }, short);
  if (file) {
    const advice = notice(`This function is in ${file}. That file's own report has its code.`);
    return { title: short, tab: "functions", content: [heading(`Function at ${entry}`, title), advice] };
  }
  const body = await loadBody(fn);
  const mark = /^0x[0-9a-f]+$/i.exec(query.get("mark") ?? "");
  const painter = new BlockPainter(index, fn, body, mark ? BigInt(mark[0]) : undefined);
  const asListing = query.get("as") === "listing";
  const { element, shown } = asListing ? listing(painter) : drawing(painter);
  const forms = choices([
    { target: hrefWith({ as: undefined }), label: "Graph", current: !asListing },
    { target: hrefWith({ as: "listing" }), label: "Listing", current: asListing },
  ]);
  return {
    title: short,
    tab: "functions",
    shown,
    content: [
      heading(
        `Function at ${entry}`,
        title,
        `${counted(size, "instruction")} in ${counted(body.blocks.length, "block")}`,
      ),
      div("workbench", div("code-pane", div("toolbar", forms, legend(asListing)), element), facts(painter)),
    ],
  };
}

/** @param {BlockPainter} painter */
function drawing(painter) {
  const all = painter.body.blocks;
  const blocks = blocksAround(all, painter.focus());
  const viewport = new Viewport();
  const excerpt =
    blocks.length < all.length &&
    notice(
      `The ${grouped(blocks.length)} blocks around ${painter.focus().start}. `,
      "Follow a link in a block to move on; the listing has all of them.",
    );
  return { element: [excerpt, viewport.element], shown: () => drawGraph(viewport, painter, blocks) };
}

/**
 * The page of the listing that has the focus.
 * @param {BlockPainter} painter
 */
function listing(painter) {
  const all = painter.body.blocks;
  const position = all.indexOf(painter.focus());
  const first = position - (position % BLOCKS_IN_LISTING);
  const end = first + BLOCKS_IN_LISTING;
  const blocks = all.slice(first, end).map((block) => painter.paint(block, (edge) => edge.kind === "fallthrough"));
  /** @type {(block: Block | undefined, label: string) => Child} */
  const turn = (block, label) => block && el("a", { class: "more", href: hrefWith({ mark: block.start }) }, label);
  const element = el(
    "div",
    { class: "listing card", tabindex: "0", role: "group", "aria-label": "Listing" },
    turn(all[first - 1], counted(first, "earlier block")),
    blocks,
    turn(all[end], counted(all.length - end, "later block")),
  );
  const shown = () => {
    const focus = element.querySelector(".marked") ?? blocks[position - first];
    const top = focus.getBoundingClientRect().top - element.getBoundingClientRect().top;
    element.scrollTo(0, top - (painter.mark === undefined ? 0 : element.clientHeight / 3));
    element.focus({ preventScroll: true });
  };
  return { element, shown };
}

/** @param {boolean} asListing */
function legend(asListing) {
  /** @type {(kind: string, label: string) => HTMLElement} */
  const key = (kind, label) => span("key", span(`sample ${kind}`), label);
  return div(
    "legend",
    !asListing && [
      key("fallthrough", "next"),
      key("branch", "branch taken"),
      key("jump", "jump"),
      key("unwind", "unwind"),
    ],
    key("guarded", "try range"),
  );
}

/** @param {BlockPainter} painter */
function facts(painter) {
  const { index, fn, body } = painter;
  const { name, short, parts } = index.functions[fn];
  const thrown = index.typeNames(body.throws);
  const unresolved = body.blocks.filter((block) => block.indirect?.status === "unresolved");
  /** @type {(label: string, value: Child) => Child} */
  const fact = (label, value) => [el("dt", {}, label), el("dd", {}, value)];
  const list = el(
    "dl",
    { class: "card" },
    unresolved.length > 0 &&
      fact("Edges may be missing in", [
        badge("unresolved", "unresolved"),
        unresolved.map(({ start }) => [" ", markLink(start)]),
      ]),
    body.doubts !== undefined && fact("Unresolved because of", body.doubts.join(", ").replaceAll("-", " ")),
    name !== short && fact("Full name", span("code", name)),
    fact(thrown.length > 1 ? `Throws ${thrown.length} types` : "Throws", thrown.join(", ") || "nothing"),
    fact("Returns", body.returns ? "yes" : "never"),
    parts.length > 1 &&
      fact(
        "Parts",
        parts.map(({ start }) => [markLink(start), " "]),
      ),
    fact("Evidence", body.evidence.join(", ")),
  );
  const ranges = paged(body.ranges, (range) => rangeRow(painter, range), { size: RANGES_IN_PAGE });
  return el("aside", {}, section("Facts", list), section(counted(body.ranges.length, "try range"), ranges));
}

/**
 * @param {BlockPainter} painter
 * @param {TryRange} range
 */
function rangeRow(painter, { start, end, pad, clauses }) {
  return div(
    "row range",
    div("muted", markLink(start), span("code", `–${end}`), " to pad ", markLink(pad)),
    div(
      "clauses",
      clauses.map((clause) => painter.clause(clause)),
    ),
  );
}
