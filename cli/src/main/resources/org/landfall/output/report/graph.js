// Lays a function's blocks out with dagre, and draws the edges between them.
import { isLocal } from "./blocks.js";
import { append, required, svg } from "./dom.js";

/** @import { BlockPainter } from "./blocks.js" */
/** @import { Viewport } from "./viewport.js" */

/** The layout's time grows much faster than the graph, and a larger one cannot be read anyway. */
const MAX_BLOCKS = 120;

const EDGE_KINDS = ["fallthrough", "jump", "branch", "unwind"];

/**
 * All blocks of a small function; of a large one, those nearest to `focus`.
 * @param {Block[]} blocks
 * @param {Block} focus
 */
export function blocksAround(blocks, focus) {
  if (blocks.length <= MAX_BLOCKS) {
    return blocks;
  }
  /** @type {Map<Address, Address[]>} */
  const neighbours = new Map(blocks.map((block) => [block.start, []]));
  for (const { start, edges } of blocks) {
    for (const { to } of edges.filter(isLocal)) {
      if (to && neighbours.has(to)) {
        neighbours.get(start)?.push(to);
        neighbours.get(to)?.push(start);
      }
    }
  }
  const near = new Set([focus.start]);
  for (const start of near) {
    neighbours.get(start)?.forEach((next) => near.size < MAX_BLOCKS && near.add(next));
  }
  return blocks.filter((block) => near.has(block.start));
}

/**
 * The viewport must be in the document, since the blocks are measured there.
 * @param {Viewport} viewport
 * @param {BlockPainter} painter
 * @param {Block[]} blocks
 */
export function drawGraph(viewport, painter, blocks) {
  const starts = new Set(blocks.map((block) => block.start));
  /** @param {Edge} edge */
  const isDrawn = (edge) => isLocal(edge) && starts.has(edge.to ?? "");
  const elements = new Map(blocks.map((block) => [block.start, painter.paint(block, isDrawn)]));
  append(viewport.drawing, [...elements.values()]);

  const layout = new dagre.graphlib.Graph();
  layout.setGraph({ nodesep: 28, edgesep: 14, ranksep: 34, marginx: 24, marginy: 24 });
  elements.forEach((element, start) => {
    layout.setNode(start, { width: element.offsetWidth, height: element.offsetHeight });
  });
  for (const { start, edges } of blocks) {
    for (const { to, kind } of edges.filter(isDrawn)) {
      // The weight keeps straight code in a straight line.
      layout.setEdge(start, to ?? "", { kind, weight: kind === "fallthrough" ? 4 : 1 });
    }
  }
  dagre.layout(layout);

  elements.forEach((element, start) => {
    const { x, y, width, height } = layout.node(start);
    element.style.left = `${x - width / 2}px`;
    element.style.top = `${y - height / 2}px`;
  });
  const { width = 0, height = 0 } = layout.graph();
  const paths = layout.edges().map((edge) => edgePath(layout.edge(edge).kind, layout.edge(edge).points));
  viewport.drawing.prepend(svg("svg", { width: `${width}`, height: `${height}` }, EDGE_KINDS.map(arrowhead), paths));
  viewport.show(width, height, required(elements.get(painter.focus().start), "this block"));
}

/** @param {string} kind */
function arrowhead(kind) {
  return svg(
    "marker",
    {
      id: `arrow-${kind}`,
      viewBox: "0 0 8 8",
      refX: "7",
      refY: "4",
      markerWidth: "5",
      markerHeight: "5",
      orient: "auto",
    },
    svg("path", { class: `arrow ${kind}`, d: "M0 0L8 4L0 8z" }),
  );
}

/**
 * A line through the points, with its corners rounded.
 * @param {string} kind
 * @param {{ x: number, y: number }[]} points
 */
function edgePath(kind, points) {
  const commands = points.map(({ x, y }, position) => {
    const [before, after] = [points[position - 1], points[position + 1]];
    if (!before || !after) {
      return `${before ? "L" : "M"}${x} ${y}`;
    }
    return `L${towards({ x, y }, before)}Q${x} ${y} ${towards({ x, y }, after)}`;
  });
  return svg("path", { class: `edge ${kind}`, d: commands.join(""), "marker-end": `url(#arrow-${kind})` });
}

/**
 * Where the rounding of a corner meets the line to `other`.
 * @param {{ x: number, y: number }} corner
 * @param {{ x: number, y: number }} other
 */
function towards(corner, other) {
  const share = Math.min(0.5, 24 / Math.hypot(other.x - corner.x, other.y - corner.y));
  return `${corner.x + (other.x - corner.x) * share} ${corner.y + (other.y - corner.y) * share}`;
}
