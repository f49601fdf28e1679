// Walks flows on the graph of per-call facts. Listing every landing of every flow would take billions of rows.
import { chunk, loadIndex, once } from "./data.js";
import { required } from "./dom.js";

/** @import { Index } from "./data.js" */

/** @typedef {{ node: GraphNode, position: number, passage: Passage }} Site */

/**
 * A site, and how a walk came to it. `exact` holds if every call since the start is a real one, and
 * `likely` if the file has evidence for each.
 * @typedef {{ site: Site, previous?: Step, exact: boolean, likely: boolean }} Step
 */

/**
 * One way for a flow to end, at the last step of a shortest path.
 * @typedef {object} Ending
 * @property {"caught" | "terminated" | "uncaught" | "outside"} kind
 * @property {string} cause
 * @property {Step} step
 * @property {Effect} [effect]
 */

/** @typedef {Landing & { fn: FunctionId, via: Address }} PlacedLanding */

const FORCED_UNWIND = "N10__cxxabiv115__forced_unwindE";

export class FlowGraph {
  /** @type {Flow | undefined} */
  #latest;

  /**
   * @param {GraphNode[]} nodes
   * @param {Index} index
   */
  constructor(nodes, index) {
    this.index = index;
    /** @type {Site[][]} */
    this.sites = nodes.map((node, position) => node.passages.map((passage) => ({ node, position, passage })));
    /** @type {Site[][]} */
    this.callers = nodes.map(() => []);
    this.positions = new Map(nodes.map((node, position) => [node.fn, position]));
    for (const site of this.sites.flat()) {
      calleesOf(site).forEach((callee) => this.callers[callee].push(site));
    }
  }

  /** @param {FunctionId} fn */
  sitesOf(fn) {
    return this.sites[this.positions.get(fn) ?? -1] ?? [];
  }

  /**
   * @param {FunctionId} fn
   * @param {Address | null} at
   */
  siteAt(fn, at) {
    return this.sitesOf(fn).find((site) => site.passage.at === at);
  }

  /**
   * Keeps the latest, since a reader goes through its endings one by one.
   * @param {Site} origin
   * @param {TypeId} type
   */
  flow(origin, type) {
    if (this.#latest?.origin !== origin || this.#latest.type !== type) {
      this.#latest = new Flow(this, origin, type);
    }
    return this.#latest;
  }

  /**
   * What `type` does in the frame of `site`.
   * @param {Site} site
   * @param {TypeId} type
   */
  effectsAt(site, type) {
    return site.passage.effects.filter((effect) => this.index.has(effect.types, type));
  }

  /**
   * The sites above `origin` that `type` gets to, while unwinding ("leaving") or in the search for a handler.
   * @param {Site} origin
   * @param {TypeId} type
   * @param {"leaving" | "searching"} phase
   */
  above(origin, type, phase) {
    return breadthFirst([origin], (step, isNew) => {
      const { passage, position } = step.site;
      const goesOn = this.index.has(passage[phase], type) && isNew(position);
      return goesOn ? this.callers[position].map((caller) => stepTo(step, caller, caller, step.site)) : [];
    });
  }

  /**
   * The sites from which `type` gets up to one of `targets`, these included.
   * @param {Site[]} targets
   * @param {TypeId} type
   */
  below(targets, type) {
    /** @param {Site} site */
    const emits = ({ passage }) => this.index.has(passage.types, type) && this.index.has(passage.leaving, type);
    return breadthFirst(targets, (step, isNew) =>
      calleesOf(step.site)
        .filter((callee) => isNew(callee, isLikely(step.site, callee)))
        .flatMap((callee) => this.sites[callee].filter(emits))
        .map((site) => stepTo(step, site, step.site, site)),
    );
  }
}

export const loadGraph = once(async () => new FlowGraph((await chunk("graph")).nodes, await loadIndex()));

/**
 * Those of both tiers.
 * @param {Site} site
 */
function calleesOf({ passage }) {
  return passage.likely ? [...new Set([...passage.likely, ...passage.callees])] : passage.callees;
}

/**
 * @param {Site} caller
 * @param {number} callee
 */
function isLikely({ passage }, callee) {
  return passage.likely?.includes(callee) ?? true;
}

/**
 * The word for a path that is not certain.
 * @param {Step} step
 */
export function tierOf(step) {
  return !step.exact && (step.likely ? ", likely" : ", possible");
}

/**
 * @param {Step} previous
 * @param {Site} site
 * @param {Site} caller
 * @param {Site} callee
 * @returns {Step}
 */
function stepTo(previous, site, caller, callee) {
  const exact = previous.exact && caller.passage.exact === true && callee.node.fn !== undefined;
  return { site, previous, exact, likely: previous.likely && isLikely(caller, callee.position) };
}

/**
 * Each site once: first those with a path of exact calls, nearest first, then the likely ones, then the others.
 * @param {Site[]} starts
 * @param {(step: Step, isNew: (node: number, likely?: boolean) => boolean) => Step[]} following
 */
function breadthFirst(starts, following) {
  /** @type {Step[]} */
  const exact = starts.map((site) => ({ site, exact: true, likely: true }));
  /** @type {Step[]} */
  const likely = [];
  /** @type {Step[]} */
  const others = [];
  /** @type {Map<Site, Step>} */
  const reached = new Map();
  const nodes = new Set();
  // A node that a wide call leads to is entered again if a likely one does.
  const isNew = (/** @type {number} */ node, isLikelyCall = true) => {
    const key = isLikelyCall ? node : ~node;
    return !nodes.has(node) && !nodes.has(key) && Boolean(nodes.add(key));
  };
  for (const queue of [exact, likely, others]) {
    for (const step of queue) {
      if (!reached.has(step.site)) {
        reached.set(step.site, step);
        following(step, isNew).forEach((next) => (next.exact ? exact : next.likely ? likely : others).push(next));
      }
    }
  }
  return [...reached.values()];
}

/**
 * The steps from the walk's start to `last`.
 * @param {Step} last
 */
export function pathTo(last) {
  const path = [];
  for (let step = /** @type {Step | undefined} */ (last); step; step = step.previous) {
    path.push(step);
  }
  return path.reverse();
}

/**
 * The call of a step, or for a junction that of the last function before it.
 * @param {Step} last
 * @returns {Place}
 */
export function placeOf(last) {
  let step = last;
  while (step.site.node.fn === undefined) {
    step = required(step.previous, "a call for this step");
  }
  return { fn: step.site.node.fn, at: step.site.passage.at ?? "" };
}

/** Everything that can become of one type that comes out of one call. */
export class Flow {
  /** @type {Map<string, Ending>} */
  #endings = new Map();
  /** @type {Map<string, PlacedLanding>} */
  #landings = new Map();

  /**
   * @param {FlowGraph} graph
   * @param {Site} origin
   * @param {TypeId} type
   */
  constructor(graph, origin, type) {
    this.graph = graph;
    this.origin = origin;
    this.type = type;
    graph.above(origin, type, "leaving").forEach((step) => this.#unwind(step));
    const searched = graph.above(origin, type, "searching");
    searched.forEach((step) => this.#search(step));
    this.doubtful = searched.some((step) => step.site.node.unresolved);
    this.endings = [...this.#endings.values()];
    this.landings = [...this.#landings.values()];
  }

  /** @param {Step} step */
  #unwind(step) {
    const { node, passage } = step.site;
    for (const effect of this.graph.effectsAt(step.site, this.type)) {
      const { landing, via, next, ending } = effect;
      if (landing) {
        const { fn } = placeOf(step);
        this.#landings.set(`${fn} ${via} ${next} ${landing.selector} ${landing.clause}`, { ...landing, fn, via });
      }
      if (ending) {
        this.#end({ kind: ending === "handler" ? "caught" : "terminated", cause: ending, step, effect });
      }
    }
    if (node.outside && this.graph.index.has(passage.leaving, this.type)) {
      this.#end({ kind: "outside", cause: node.root === "leaves-export" ? "export" : "callback", step });
    }
  }

  /** @param {Step} step */
  #search(step) {
    const { node, passage } = step.site;
    if (passage.frameless) {
      this.#end({ kind: "uncaught", cause: "no-call-frame", step });
    }
    if (!node.root || !this.graph.index.has(passage.searching, this.type)) {
      return;
    }
    if (this.graph.index.types[this.type].mangled === FORCED_UNWIND) {
      this.#end({ kind: "outside", cause: "forced", step });
    } else if (node.root !== "leaves-export" && node.root !== "leaves-callback") {
      this.#end({ kind: "uncaught", cause: node.root, step });
    }
  }

  /**
   * One handler or one terminating frame is one ending, however many of its calls lead there.
   * @param {Ending} ending
   */
  #end(ending) {
    const key = `${placeOf(ending.step).fn} ${ending.cause} ${ending.effect?.landing?.clause}`;
    if (!this.#endings.has(key)) {
      this.#endings.set(key, ending);
    }
  }
}
