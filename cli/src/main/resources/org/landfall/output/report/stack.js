// Draws an exception's way up the stack, one frame under the other as in a backtrace.
import { div, el, span } from "./dom.js";
import { badge, codeLink, handlerHref, link } from "./widgets.js";

/** @import { Index } from "./data.js" */
/** @import { FlowGraph, Site } from "./walk.js" */

/** @type {Record<string, string>} */
export const CAUSES = {
  noexcept: "Terminates: this call must not throw",
  specification: "Terminates: the exception specification forbids it",
  "during-unwinding": "Terminates: another exception is already unwinding",
  "leaves-main": "Uncaught: it leaves main",
  "leaves-thread": "Uncaught: it leaves the function where a thread starts",
  "leaves-initialiser": "Uncaught: it leaves an initialiser",
  "leaves-exit-handler": "Uncaught: it leaves an exit handler",
  "leaves-signal-handler": "Uncaught: it leaves a signal handler",
  "leaves-entry-point": "Uncaught: it reaches the entry point",
  "leaves-uncalled": "Uncaught: it leaves a function with no known caller",
  "no-call-frame": "Uncaught: it reaches code without unwind information",
  export: "Leaves the library, whose caller may or may not catch it",
  callback: "Passes into code that was not analysed, which may or may not catch it",
  forced: "Ends its thread in good order",
};

/**
 * @param {string} tone
 * @param {...Child} content
 */
export function stackEntry(tone, ...content) {
  return el("li", { class: tone }, content);
}

/**
 * @param {Index} index
 * @param {Place} place
 * @param {string} verb
 */
export function frameTitle(index, place, verb) {
  return div(
    "frame",
    codeLink(index, place.fn, place.at),
    span("muted", `${verb} at `, codeLink(index, place.fn, place.at, place.at)),
  );
}

/** @param {...Child} entries */
export function stack(...entries) {
  return el("ol", { class: "stack card" }, entries);
}

/**
 * The frames of a path, from the throw upwards.
 * @param {FlowGraph} graph
 * @param {Site[]} path
 * @param {TypeId} type
 * @param {{ unwinds: boolean, last?: Effect }} how whether cleanups run, and the effect that ends the path
 */
export function frameEntries(graph, path, type, { unwinds, last }) {
  const { index } = graph;
  return path.flatMap((site, position) => {
    const { node, passage } = site;
    if (node.fn === undefined) {
      const isSecondJunction = position > 0 && path[position - 1].node.fn === undefined;
      return isSecondJunction
        ? []
        : stackEntry("junction", "through an indirect call or a callback, if it goes this way");
    }
    const { fn } = node;
    const effects = unwinds ? effectsOnTheWay(graph, site, type, position === path.length - 1 ? last : undefined) : [];
    const isBounded = position > 0 && !passage.exact && path[position - 1].node.fn !== undefined;
    return stackEntry(
      toneOf(effects, position),
      frameTitle(index, { fn, at: passage.at ?? "" }, position === 0 ? "throws" : passage.tail ? "tail call" : "call"),
      isBounded && div("effect muted", "if this indirect call goes that way"),
      effects.map((effect) => effectLine(index, fn, effect, type)),
    );
  });
}

/**
 * The cleanups of a frame, then `last`. A type that is not known can take several clauses; a path takes one.
 * @param {FlowGraph} graph
 * @param {Site} site
 * @param {TypeId} type
 * @param {Effect} [last]
 */
function effectsOnTheWay(graph, site, type, last) {
  const all = graph.effectsAt(site, type);
  if (last && last.via === site.passage.at) {
    return [last];
  }
  const cleanups = all.slice(0, last && all.indexOf(last)).filter((effect) => !effect.ending);
  return last ? [...cleanups, last] : cleanups;
}

/**
 * @param {Effect[]} effects
 * @param {number} position
 */
function toneOf(effects, position) {
  const last = effects.at(-1);
  if (last?.ending) {
    return last.ending === "handler" ? "caught" : "terminated";
  }
  if (position === 0) {
    return "origin";
  }
  return last ? "cleanup" : "passes";
}

/**
 * @param {Index} index
 * @param {FunctionId} fn
 * @param {Effect} effect
 * @param {TypeId} type
 */
function effectLine(index, fn, { landing, ending }, type) {
  const pad = landing && span("muted", "at pad ", codeLink(index, fn, landing.pad, landing.pad));
  if (ending === "handler" && landing) {
    const clause = span("code", landing.clause);
    const isListed = !index.functions[fn].file;
    const target = handlerHref(index, fn, landing.clause, type);
    return div("effect", badge("caught", "caught"), isListed ? link(target, clause) : clause, pad);
  }
  if (ending) {
    return div("effect", el("strong", { class: "terminated" }, CAUSES[ending]), pad);
  }
  return div("effect", badge("cleanup", "cleanup"), pad);
}
