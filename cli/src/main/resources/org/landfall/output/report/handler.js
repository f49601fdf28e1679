import { chunk } from "./data.js";
import { div, el, required, span } from "./dom.js";
import { hrefWith } from "./route.js";
import { frameEntries, stack } from "./stack.js";
import { loadGraph, pathTo, placeOf, tierOf } from "./walk.js";
import {
  chosenType,
  chosenWay,
  codeLink,
  counted,
  empty,
  functionLabel,
  grouped,
  heading,
  link,
  paged,
  row,
  section,
  throwHref,
  typeChooser,
} from "./widgets.js";

/** @import { FlowGraph, Site, Step } from "./walk.js" */

const SOURCES_IN_PAGE = 20;
const PADS_IN_HEADING = 8;

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function handlerView(query) {
  const [graph, { handlers }] = await Promise.all([loadGraph(), chunk("handlers")]);
  const { index } = graph;
  const fn = index.functionAt(query.get("in"));
  const handler = required(
    handlers.find((each) => each.fn === fn && each.clause === query.get("clause")),
    "this handler",
  );
  const types = index.members(handler.types);
  const type = chosenType(index, types, query);
  const pads = handler.pads.slice(0, PADS_IN_HEADING).map((pad) => [" ", codeLink(index, fn, pad, pad)]);
  const hidden = handler.pads.length - pads.length;
  return {
    title: `${handler.clause} in ${functionLabel(index, fn)}`,
    tab: "handlers",
    content: [
      heading(
        "Handler",
        span("code", handler.clause),
        span("", "in ", codeLink(index, fn, handler.pads[0])),
        span("", pads.length === 1 ? "pad" : "pads", pads, hidden > 0 && ` and ${grouped(hidden)} more`),
        typeChooser(index, types, type),
      ),
      types.length === 0 ? empty("No exception reaches this handler.") : sources(graph, handler, type, query),
    ],
  };
}

/**
 * @param {FlowGraph} graph
 * @param {Handler} handler
 * @param {TypeId} type
 * @param {URLSearchParams} query
 */
function sources(graph, handler, type, query) {
  const { index } = graph;
  /** @param {Site} site */
  const landingAt = (site) => graph.effectsAt(site, type).find((effect) => effect.landing?.clause === handler.clause);
  const guarded = graph.sitesOf(handler.fn).filter((site) => index.has(site.passage.types, type) && landingAt(site));
  const starts = graph.below(guarded, type).filter((step) => index.has(step.site.passage.starting, type));
  if (starts.length === 0) {
    return empty("It comes from code that was not analysed.");
  }
  const way = chosenWay(query, starts.length);
  const path = pathTo(starts[way])
    .map((step) => step.site)
    .reverse();
  const frames = frameEntries(graph, path, type, { unwinds: true, last: landingAt(path[path.length - 1]) });
  const rows = paged(starts, (step, position) => sourceRow(graph, step, position, way), {
    size: Math.max(SOURCES_IN_PAGE, way + 1),
  });
  const onward = link(throwHref(index, placeOf(starts[way]), type), "See everywhere this throw can go");
  return div(
    "columns",
    section(`${index.types[type].name} reaches it from ${counted(starts.length, "place")}`, rows),
    div("pinned", section("Its way up the stack", stack(frames), el("p", {}, onward))),
  );
}

/**
 * @param {FlowGraph} graph
 * @param {Step} step
 * @param {number} position
 * @param {number} way
 */
function sourceRow({ index }, step, position, way) {
  const { fn, at } = placeOf(step);
  const frames = pathTo(step).filter((each) => each.site.node.fn !== undefined).length;
  return row({
    target: hrefWith({ way: position }),
    title: span("code", functionLabel(index, fn)),
    detail: step.site.node.fn === undefined ? `from what it calls at ${at}` : `at ${at}`,
    aside: span("muted", counted(frames, "frame"), tierOf(step)),
    current: position === way,
  });
}
