import { chunk } from "./data.js";
import { div, el, required, span } from "./dom.js";
import { href, hrefWith } from "./route.js";
import { CAUSES, frameEntries, stack, stackEntry } from "./stack.js";
import { loadGraph, pathTo, placeOf, tierOf } from "./walk.js";
import {
  badge,
  chosenType,
  chosenWay,
  codeLink,
  counted,
  empty,
  functionLabel,
  grouped,
  heading,
  link,
  notice,
  paged,
  row,
  section,
  throwHref,
  typeChooser,
} from "./widgets.js";

/** @import { Index } from "./data.js" */
/** @import { Ending, Flow } from "./walk.js" */

const ENDINGS_IN_PAGE = 3;

/** @type {[Ending["kind"], string][]} */
const ENDING_KINDS = [
  ["caught", "Caught"],
  ["terminated", "Terminates"],
  ["uncaught", "Uncaught"],
  ["outside", "Leaves the file"],
];

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function throwView(query) {
  const [graph, { own }] = await Promise.all([loadGraph(), chunk("throws")]);
  const { index } = graph;
  const fn = index.functionAt(query.get("in"));
  const at = query.get("at") ?? "";
  const origin = required(graph.siteAt(fn, at), `a call that can throw at ${at}`);
  const types = index.members(origin.passage.types);
  const place = span("", "in ", codeLink(index, fn, at), " at ", codeLink(index, fn, at, at));
  const title = `Throw in ${functionLabel(index, fn)}`;
  if (types.length === 0) {
    return { title, tab: "throws", content: [heading("Throw", "Nothing comes out of this call", place)] };
  }
  const type = chosenType(index, types, query);
  const { name, mangled } = index.types[type];
  const flow = graph.flow(origin, type);
  return {
    title,
    tab: "throws",
    content: [
      heading(
        "Throw",
        link(href("type", { type: mangled }), span("code", name)),
        place,
        typeChooser(index, types, type),
      ),
      flow.doubtful &&
        notice("It can pass a function with an unresolved transfer or a damaged table: landings may be missing."),
      flow.endings.length === 0 ? empty("No code that can run leads on from here.") : ways(flow, query, own),
      landingsTable(flow),
    ],
  };
}

/**
 * @param {Flow} flow
 * @param {URLSearchParams} query
 * @param {Throw[]} throws
 */
function ways(flow, query, throws) {
  const ordered = ENDING_KINDS.flatMap(([kind]) => flow.endings.filter((ending) => ending.kind === kind));
  const way = chosenWay(query, ordered.length);
  const lists = ENDING_KINDS.map(([kind, label]) => {
    const endings = ordered.filter((ending) => ending.kind === kind);
    const first = ordered.indexOf(endings[0]);
    const holdsChosen = ordered[way].kind === kind;
    const rows = paged(endings, (ending, offset) => endingRow(flow.graph.index, ending, first + offset, way), {
      size: Math.max(ENDINGS_IN_PAGE, holdsChosen ? way - first + 1 : 0),
      className: "rows",
    });
    const exact = endings.filter((ending) => ending.step.exact).length;
    const likely = endings.filter((ending) => ending.step.likely).length - exact;
    const share = exact < endings.length && `, ${grouped(exact)} over exact calls, ${grouped(likely)} likely`;
    const banner = div("banner", badge(kind, label), span("muted", counted(endings.length, "place"), share));
    return endings.length > 0 && div(`card group ends-${kind}`, banner, rows);
  });
  const chosen = div("pinned", wayUp(flow, ordered[way]), rethrowLinks(flow, ordered[way], throws));
  return div("columns", section("Where it can end", lists), chosen);
}

/**
 * A rethrow starts a flow of its own.
 * @param {Flow} flow
 * @param {Ending} ending
 * @param {Throw[]} throws
 */
function rethrowLinks({ graph: { index }, type }, { kind, step }, throws) {
  const { fn } = placeOf(step);
  const rethrows = throws.filter((site) => site.fn === fn && site.what === "rethrow" && index.has(site.types, type));
  const links = rethrows.map((site) => [" ", link(throwHref(index, site, type), `Follow the rethrow at ${site.at}.`)]);
  return kind === "caught" && links.length > 0 && el("p", {}, "That function may throw it again.", links);
}

/**
 * @param {Index} index
 * @param {Ending} ending
 * @param {number} position
 * @param {number} way
 */
function endingRow(index, { kind, cause, step, effect }, position, way) {
  const frames = pathTo(step).filter((each) => each.site.node.fn !== undefined).length;
  return row({
    target: hrefWith({ way: position }),
    title: span("code", functionLabel(index, placeOf(step).fn)),
    detail: kind === "caught" ? span("code", effect?.landing?.clause) : CAUSES[cause].replace(/^\w+: /, ""),
    aside: span("muted", counted(frames, "frame"), tierOf(step)),
    current: position === way,
  });
}

/**
 * @param {Flow} flow
 * @param {Ending} ending
 */
function wayUp(flow, { kind, cause, step, effect }) {
  const path = pathTo(step).map((each) => each.site);
  const unwinds = kind !== "uncaught";
  const end =
    !effect &&
    stackEntry(
      kind,
      el("strong", {}, CAUSES[cause]),
      !unwinds && div("effect muted", "The search finds no handler, so the program ends before any cleanup runs."),
    );
  return section(
    "Its way up the stack",
    stack(frameEntries(flow.graph, path, flow.type, { unwinds, last: effect }), end),
  );
}

/** @param {Flow} flow */
function landingsTable({ landings, graph: { index } }) {
  const rows = paged(landings, ({ fn, via, pad, selector, action }) =>
    div(
      "row landing",
      span("", badge(action, action)),
      span("clipped", codeLink(index, fn, pad)),
      span("muted", "from ", codeLink(index, fn, via, via)),
      span("muted", "to pad ", codeLink(index, fn, pad, pad)),
      span("muted", `selector ${selector}`),
    ),
  );
  return el(
    "details",
    { id: "landings" },
    el("summary", {}, `Every landing, on all ways (${grouped(landings.length)})`),
    rows,
  );
}
