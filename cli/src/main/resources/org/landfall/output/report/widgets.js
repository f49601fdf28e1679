import { append, button, div, el, span } from "./dom.js";
import { currentRoute, href, hrefWith } from "./route.js";

/** @import { Index } from "./data.js" */

const PAGE_SIZE = 100;
const NAMES_IN_LINE = 3;

/** @type {[keyof Verdicts, string][]} */
const VERDICT_LABELS = [
  ["caught", "may be caught"],
  ["outside", "may leave the file"],
  ["uncaught", "may be uncaught"],
  ["terminated", "may terminate"],
  ["dead", "cannot run"],
];

/** @param {number} value */
export function grouped(value) {
  return value.toLocaleString("en-US");
}

/**
 * @param {number} value
 * @param {string} noun
 */
export function counted(value, noun) {
  return `${grouped(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/**
 * The names of a few types, or the number of many.
 * @param {Index} index
 * @param {SetId} set
 */
export function typesLabel(index, set) {
  const names = index.typeNames(set);
  return names.length <= NAMES_IN_LINE ? names.join(", ") : `any of ${counted(names.length, "type")}`;
}

/** @param {string} path */
export function baseName(path) {
  return path.slice(path.lastIndexOf("/") + 1);
}

/**
 * @param {string} tone
 * @param {string} label
 */
export function badge(tone, label) {
  return span(`badge ${tone}`, label);
}

/** @param {Verdicts} verdicts */
export function verdictBadges(verdicts) {
  return VERDICT_LABELS.filter(([name]) => verdicts[name]).map(([name, label]) => badge(name, label));
}

/**
 * @param {string} eyebrow
 * @param {Child} title
 * @param {...Child} details
 */
export function heading(eyebrow, title, ...details) {
  return div("heading", div("eyebrow", eyebrow), el("h1", {}, title), div("details", details));
}

/**
 * @param {string} title
 * @param {...Child} content
 */
export function section(title, ...content) {
  return el("section", {}, el("h2", {}, title), content);
}

/** @param {...Child} content */
export function notice(...content) {
  return el("p", { class: "notice" }, content);
}

/** @param {...Child} content */
export function empty(...content) {
  return el("p", { class: "empty" }, content);
}

/**
 * @param {string} target
 * @param {...Child} content
 */
export function link(target, ...content) {
  return el("a", { href: target }, content);
}

/**
 * @param {Index} index
 * @param {FunctionId} fn
 * @param {Address} [mark]
 */
export function functionHref(index, fn, mark) {
  return href("function", { in: index.keyOf(fn), mark });
}

/**
 * @param {Index} index
 * @param {Place} place
 * @param {TypeId} [type]
 */
export function throwHref(index, place, type) {
  const mangled = type === undefined ? undefined : index.types[type].mangled;
  return href("throw", { in: index.keyOf(place.fn), at: place.at, type: mangled });
}

/**
 * @param {Index} index
 * @param {FunctionId} fn
 * @param {string} clause
 * @param {TypeId} [type]
 */
export function handlerHref(index, fn, clause, type) {
  const mangled = type === undefined ? undefined : index.types[type].mangled;
  return href("handler", { in: index.keyOf(fn), clause, type: mangled });
}

/**
 * The short name, with the file if that is another one.
 * @param {Index} index
 * @param {FunctionId} fn
 */
export function functionLabel(index, fn) {
  const { short, file } = index.functions[fn];
  return file ? `${short} (${baseName(file)})` : short;
}

/**
 * @param {Index} index
 * @param {FunctionId} fn
 * @param {Address} [mark]
 * @param {string} [label]
 */
export function codeLink(index, fn, mark, label = functionLabel(index, fn)) {
  return el("a", { class: "code", href: functionHref(index, fn, mark), title: index.functions[fn].name }, label);
}

/**
 * A line of a list, which is one link.
 * @param {{ target: string, title: Child, detail?: Child, aside?: Child, current?: boolean }} parts
 */
export function row({ target, title, detail, aside, current }) {
  return el(
    "a",
    { class: "row item", href: target, "aria-current": current && "true" },
    div("text", div("title", title), detail && div("detail", detail)),
    aside && div("aside", aside),
  );
}

/**
 * A list that grows a page at a time.
 * @template T
 * @param {T[]} items
 * @param {(item: T, position: number) => HTMLElement} render
 * @param {{ size?: number, className?: string }} [options]
 */
export function paged(items, render, { size = PAGE_SIZE, className = "card" } = {}) {
  const list = div(className);
  let shown = 0;
  const more = button("", () => {
    const [first] = grow(PAGE_SIZE);
    (first.querySelector("a") ?? first).focus({ preventScroll: true });
  });
  more.className = "more item";

  /** @param {number} count */
  function grow(count) {
    const added = items.slice(shown, shown + count).map((item, offset) => render(item, shown + offset));
    shown += added.length;
    more.remove();
    more.textContent = `Show more (${grouped(items.length - shown)} left)`;
    append(list, [added, shown < items.length && more]);
    return added;
  }

  grow(size);
  return items.length === 0 ? empty("None.") : list;
}

/**
 * Whether a text has every word of `query`, in any case.
 * @param {string} query
 */
export function matcher(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return (/** @type {() => string} */ text) => {
    const lowered = words.length === 0 ? "" : text().toLowerCase();
    return words.every((word) => lowered.includes(word));
  };
}

/**
 * A list under a text field, whose content is kept in the link as `q`.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => string} textOf
 * @param {(matching: T[]) => HTMLElement} render
 */
export function filtered(items, textOf, render) {
  const input = el("input", { type: "search", placeholder: "Filter", "aria-label": "Filter", spellcheck: "false" });
  const status = el("span", { class: "muted", role: "status" });
  const results = div("results");

  function update() {
    const matches = matcher(input.value);
    const matching = items.filter((item) => matches(() => textOf(item)));
    status.textContent = input.value ? `${grouped(matching.length)} of ${grouped(items.length)}` : "";
    results.replaceChildren(render(matching));
  }

  input.value = currentRoute().query.get("q") ?? "";
  input.addEventListener("input", () => {
    history.replaceState(history.state, "", hrefWith({ q: input.value }));
    update();
  });
  update();
  return [items.length > 0 && div("filter", input, status), results];
}

/**
 * Links of which one is chosen.
 * @param {{ target: string, label: string, current: boolean }[]} options
 */
export function choices(options) {
  return div(
    "choices",
    options.map(({ target, label, current }) => el("a", { href: target, "aria-current": current && "true" }, label)),
  );
}

/**
 * Chooses one of several types, which the link keeps as `type`.
 * @param {Index} index
 * @param {TypeId[]} types
 * @param {TypeId} chosen
 */
export function typeChooser(index, types, chosen) {
  const options = types.map((type) =>
    el("option", { value: index.types[type].mangled, selected: type === chosen && "" }, index.types[type].name),
  );
  const select = el("select", { id: "type" }, options);
  select.addEventListener("change", () => {
    location.hash = hrefWith({ type: select.value, way: undefined });
  });
  return types.length > 1 && el("label", { class: "chooser" }, `One of ${counted(types.length, "type")}:`, select);
}

/**
 * The type that the link names, if it is one of `types`, else the first.
 * @param {Index} index
 * @param {TypeId[]} types
 * @param {URLSearchParams} query
 */
export function chosenType(index, types, query) {
  return types.find((type) => index.types[type].mangled === query.get("type")) ?? types[0];
}

/**
 * The position that the link keeps as `way`, if a list of this length has it, else 0.
 * @param {URLSearchParams} query
 * @param {number} length
 */
export function chosenWay(query, length) {
  const way = Number(query.get("way"));
  return Number.isInteger(way) && way > 0 && way < length ? way : 0;
}
