// The views that list throws, handlers, functions and types, and the search.
import { chunk, covers, loadIndex } from "./data.js";
import { div, required, span } from "./dom.js";
import { href } from "./route.js";
import {
  badge,
  choices,
  counted,
  filtered,
  functionHref,
  functionLabel,
  grouped,
  handlerHref,
  heading,
  link,
  matcher,
  notice,
  paged,
  row,
  section,
  throwHref,
  typesLabel,
  verdictBadges,
} from "./widgets.js";

/** @import { Index } from "./data.js" */

const TYPES_IN_SEARCH = 5;

/**
 * @param {Index} index
 * @param {Throw} site
 * @param {TypeId} [type]
 */
function throwRow(index, site, type) {
  return row({
    target: throwHref(index, site, type),
    title: span("code", typesLabel(index, site.types) || "nothing"),
    detail: [`${site.what} in `, span("code", functionLabel(index, site.fn)), ` at ${site.at}`],
    aside: verdictBadges(site),
  });
}

/**
 * @param {Index} index
 * @param {Handler} handler
 * @param {TypeId} [type]
 */
function handlerRow(index, handler, type) {
  const reaching = index.members(handler.types).length;
  return row({
    target: handlerHref(index, handler.fn, handler.clause, type),
    title: span("code", handler.clause),
    detail: ["in ", span("code", functionLabel(index, handler.fn))],
    aside: reaching === 0 ? badge("dead", "nothing reaches it") : badge("caught", counted(reaching, "type")),
  });
}

/**
 * @param {Index} index
 * @param {FunctionId} fn
 * @param {Address} [mark]
 */
function functionRow(index, fn, mark) {
  const { name, entry, size } = index.functions[fn];
  return row({
    target: functionHref(index, fn, mark),
    title: span("code", name),
    aside: [span("muted", counted(size, "instruction")), span("code muted", entry)],
  });
}

/**
 * @param {Index} index
 * @param {TypeId} type
 */
function typeRow(index, type) {
  const { name, mangled } = index.types[type];
  return row({
    target: href("type", { type: mangled }),
    title: span("code", name),
    aside: span("code muted clipped", mangled),
  });
}

/** @param {Index} index */
function ownFunctions(index) {
  return [...index.functions.keys()].filter((fn) => !index.functions[fn].file);
}

/** @param {FunctionEntry} entry */
function functionText(entry) {
  return `${entry.name} ${entry.symbol} ${entry.entry}`;
}

/** @param {Index} index */
function typesByName(index) {
  return [...index.types.keys()].sort((one, other) => index.types[one].name.localeCompare(index.types[other].name));
}

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function throwsView(query) {
  const [index, { own, external }] = await Promise.all([loadIndex(), chunk("throws")]);
  const fromImports = query.get("from") === "imports";
  const fate = /** @type {keyof Verdicts | null} */ (query.get("fate"));
  const sites = (fromImports ? external : own).filter((site) => !fate || site[fate]);
  return {
    title: "Throws",
    tab: "throws",
    content: [
      heading("Exceptions", "Throws", "Pick one to follow it up the stack."),
      choices([
        { target: href("throws"), label: `${grouped(own.length)} in this file`, current: !fromImports },
        {
          target: href("throws", { from: "imports" }),
          label: `${counted(external.length, "call")} of imports that throw`,
          current: fromImports,
        },
      ]),
      fate && notice("Only those that ", verdictBadges({ [fate]: true }), " ", link(href("throws"), "Show all")),
      filtered(
        sites,
        (site) => `${index.typeNames(site.types)} ${site.what} ${index.functions[site.fn].name} ${site.at}`,
        (matching) => paged(matching, (site) => throwRow(index, site)),
      ),
    ],
  };
}

/** @returns {Promise<View>} */
export async function handlersView() {
  const [index, { handlers }] = await Promise.all([loadIndex(), chunk("handlers")]);
  return {
    title: "Handlers",
    tab: "handlers",
    content: [
      heading("Exceptions", "Handlers", `${grouped(handlers.length)} in this file. Pick one to see what reaches it.`),
      filtered(
        handlers,
        (handler) => `${handler.clause} ${index.functions[handler.fn].name} ${handler.pads}`,
        (matching) => paged(matching, (handler) => handlerRow(index, handler)),
      ),
    ],
  };
}

/** @returns {Promise<View>} */
export async function functionsView() {
  const index = await loadIndex();
  const functions = ownFunctions(index);
  return {
    title: "Functions",
    tab: "functions",
    content: [
      heading("Control flow", "Functions", `${grouped(functions.length)} in this file, by address.`),
      filtered(
        functions,
        (fn) => functionText(index.functions[fn]),
        (matching) => paged(matching, (fn) => functionRow(index, fn)),
      ),
    ],
  };
}

/** @returns {Promise<View>} */
export async function typesView() {
  const index = await loadIndex();
  return {
    title: "Types",
    tab: "types",
    content: [
      heading("Exceptions", "Types", "Pick one to see where it is thrown and caught."),
      filtered(
        typesByName(index),
        (type) => `${index.types[type].name} ${index.types[type].mangled}`,
        (matching) => paged(matching, (type) => typeRow(index, type)),
      ),
    ],
  };
}

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function typeView(query) {
  const [index, { own, external }, { handlers }] = await Promise.all([loadIndex(), chunk("throws"), chunk("handlers")]);
  const type = index.typeNamed(query.get("type"));
  const { name, mangled } = index.types[type];
  const sites = [...own, ...external].filter((site) => index.has(site.types, type));
  const catching = handlers.filter((handler) => index.has(handler.types, type));
  return {
    title: name,
    tab: "types",
    content: [
      heading("Type", span("code", name), span("code muted", mangled)),
      div(
        "columns wide-first",
        section(
          `Thrown at ${counted(sites.length, "place")}`,
          paged(sites, (site) => throwRow(index, site, type)),
        ),
        section(
          `Reaches ${counted(catching.length, "handler")}`,
          paged(catching, (handler) => handlerRow(index, handler, type)),
        ),
      ),
    ],
  };
}

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function searchView(query) {
  const index = await loadIndex();
  const text = (query.get("q") ?? "").trim();
  const matches = matcher(text);
  const address = /^(0x)?[0-9a-f]+$/i.test(text) ? BigInt(`0x${text.replace(/^0x/i, "")}`) : undefined;
  /** @param {FunctionId} fn */
  const hasAddress = (fn) => address !== undefined && index.functions[fn].parts.some((part) => covers(part, address));
  /** @param {FunctionId} fn */
  const rank = (fn) => (hasAddress(fn) ? 0 : index.functions[fn].name.length);
  const functions = ownFunctions(index)
    .filter((fn) => hasAddress(fn) || matches(() => functionText(index.functions[fn])))
    .map((fn) => ({ fn, order: rank(fn) }))
    .sort((one, other) => one.order - other.order);
  const types = typesByName(index).filter((type) => matches(() => Object.values(index.types[type]).join(" ")));
  return {
    title: `Search for ${text}`,
    content: [
      heading("Search", span("code", text), "By name, mangled or not, or by an address inside a function."),
      types.length > 0 &&
        section(
          counted(types.length, "type"),
          paged(types, (type) => typeRow(index, type), { size: TYPES_IN_SEARCH }),
        ),
      section(
        counted(functions.length, "function"),
        paged(functions, ({ fn }) => functionRow(index, fn, hasAddress(fn) ? `0x${address?.toString(16)}` : undefined)),
      ),
    ],
  };
}

/** @returns {Promise<View>} */
export async function unresolvedView() {
  const [index, { gaps }] = await Promise.all([loadIndex(), chunk("code")]);
  return {
    title: "Unresolved code",
    tab: "functions",
    content: [
      heading("Control flow", "Unresolved code", "Edges or landings may be missing at these places."),
      paged(gaps, ({ fn, at, reason }) =>
        row({
          target: functionHref(index, fn, at),
          title: span("code", functionLabel(index, fn)),
          detail: `${reason} at ${at}`,
        }),
      ),
    ],
  };
}

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function targetsView(query) {
  const [index, { sets }] = await Promise.all([loadIndex(), chunk("targets")]);
  const { addresses, imports, outside } = required(sets[Number(query.get("set"))], "this set of targets");
  /** @param {string} target */
  const targetRow = (target) => {
    const fn = index.ids.get(target);
    return fn === undefined ? div("row code", target) : functionRow(index, fn);
  };
  return {
    title: "Possible targets",
    tab: "functions",
    content: [
      heading(
        "Indirect transfer",
        counted(addresses.length + imports.length, "possible target"),
        outside && "A pointer that comes from another file can also lead to a function of that file.",
      ),
      filtered(
        [...addresses, ...imports],
        (target) => `${target} ${index.functions[index.ids.get(target) ?? -1]?.name ?? ""}`,
        (matching) => paged(matching, targetRow),
      ),
    ],
  };
}
