// Draws a basic block, for the graph and for the listing alike.
import { covers } from "./data.js";
import { div, el, span } from "./dom.js";
import { href, hrefWith } from "./route.js";
import { badge, codeLink, handlerHref, link, throwHref, typesLabel } from "./widgets.js";

/** @import { Index } from "./data.js" */

const TARGETS_IN_BLOCK = 8;

/** @type {Record<string, string>} */
const EDGE_WORDS = {
  call: "calls",
  tailcall: "tail call to",
  branch: "branches to",
  jump: "jumps to",
  fallthrough: "goes on at",
  unwind: "unwinds to",
};

/** @param {Edge} edge */
export function isLocal(edge) {
  return edge.kind !== "call" && edge.kind !== "tailcall";
}

/**
 * @param {Address} address
 */
export function markLink(address) {
  return el("a", { class: "code", href: hrefWith({ mark: address }) }, address);
}

export class BlockPainter {
  /**
   * @param {Index} index
   * @param {FunctionId} fn
   * @param {FunctionBody} body
   * @param {bigint} [mark] the address to highlight
   */
  constructor(index, fn, body, mark) {
    this.index = index;
    this.fn = fn;
    this.body = body;
    this.mark = mark;
    this.entry = index.functions[fn].entry;
    this.rangesByPad = Map.groupBy(body.ranges, (range) => range.pad);
    this.rangeStarts = body.ranges.map((range) => BigInt(range.start));
  }

  /** The block with the marked address, else the entry. */
  focus() {
    const { blocks } = this.body;
    const marked = blocks.find((block) => this.#isMarked(BigInt(block.start), sum(block.lengths)));
    return marked ?? blocks.find((block) => block.start === this.entry) ?? blocks[0];
  }

  /** @param {string} clause */
  clause(clause) {
    const isCleanup = clause === "cleanup";
    const tag = badge(isCleanup ? "cleanup" : "caught", clause);
    return isCleanup ? tag : link(handlerHref(this.index, this.fn, clause), tag);
  }

  /**
   * @param {Block} block
   * @param {(edge: Edge) => boolean} isDrawn whether the reader sees the edge without a note
   */
  paint(block, isDrawn) {
    const ranges = this.rangesByPad.get(block.start);
    const clauses = [...new Set(ranges?.flatMap((range) => range.clauses))];
    const isUnresolved = block.indirect?.status === "unresolved";
    const { lines, last } = this.#lines(block);
    return el(
      "div",
      { class: `block${ranges ? " pad" : ""}${isUnresolved ? " unresolved" : ""}`, "data-start": block.start },
      div(
        "label",
        span("start", block.start),
        block.start === this.entry && badge("outside", "entry"),
        ranges && ["landing pad", clauses.map((clause) => this.clause(clause))],
      ),
      lines,
      this.#notes(block, last, isDrawn),
    );
  }

  /** @param {Block} block */
  #lines(block) {
    let address = BigInt(block.start);
    let last = block.start;
    const lines = block.lines.map((text, position) => {
      const range = this.#rangeAt(address);
      const marked = this.#isMarked(address, block.lengths[position]);
      last = `0x${address.toString(16)}`;
      address += BigInt(block.lengths[position]);
      const [, mnemonic, operands] = /^(\S*)(.*)$/.exec(text) ?? [];
      return el(
        "div",
        {
          class: `line${range ? " guarded" : ""}${marked ? " marked" : ""}`,
          title: range && `In the try range ${range.start} to ${range.end}, with the pad ${range.pad}`,
        },
        span("address", last.slice(2)),
        span("mnemonic", mnemonic),
        operands,
      );
    });
    return { lines, last };
  }

  /**
   * @param {bigint} start
   * @param {number} length
   */
  #isMarked(start, length) {
    return this.mark !== undefined && start <= this.mark && this.mark < start + BigInt(length);
  }

  /** @param {bigint} address */
  #rangeAt(address) {
    const range = this.body.ranges[this.rangeStarts.findLastIndex((start) => start <= address)];
    return range && covers(range, address) ? range : undefined;
  }

  /**
   * @param {Block} block
   * @param {Address} last
   * @param {(edge: Edge) => boolean} isDrawn
   */
  #notes(block, last, isDrawn) {
    const { index, fn } = this;
    const { indirect } = block;
    const noted = Map.groupBy(
      block.edges.filter((edge) => !isDrawn(edge)),
      (edge) => edge.kind,
    );
    const thrown = typesLabel(index, block.throws);
    return [
      indirect &&
        div(
          "note",
          badge(indirect.status, indirect.status),
          ` ${indirect.method} `,
          indirect.likely !== undefined && [link(href("targets", { set: indirect.likely }), "likely targets"), ", "],
          indirect.set !== undefined && link(href("targets", { set: indirect.set }), "possible targets"),
        ),
      [...noted].map(([kind, edges]) => this.#edgeNote(kind, edges)),
      thrown && div("note", "may throw ", link(throwHref(index, { fn, at: last }), thrown)),
    ];
  }

  /**
   * @param {string} kind
   * @param {Edge[]} edges
   */
  #edgeNote(kind, edges) {
    const targets = edges.map((edge, position) => [position > 0 && ", ", this.#target(edge)]);
    return div(`note${edges.length > TARGETS_IN_BLOCK ? " long" : ""}`, `${EDGE_WORDS[kind]} `, targets);
  }

  /** @param {Edge} edge */
  #target(edge) {
    if (edge.fn !== undefined) {
      return codeLink(this.index, edge.fn);
    }
    return edge.to && isLocal(edge) ? markLink(edge.to) : span("imported", edge.imported ?? edge.to);
  }
}

/** @param {number[]} values */
function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}
