// Shows the view that the address names.
import { chunk } from "./data.js";
import { append, byId, required } from "./dom.js";
import { findingsView, findingView } from "./findings.js";
import { functionView } from "./function.js";
import { handlerView } from "./handler.js";
import { installKeys } from "./keys.js";
import {
  functionsView,
  handlersView,
  searchView,
  targetsView,
  throwsView,
  typesView,
  typeView,
  unresolvedView,
} from "./lists.js";
import { overviewView } from "./overview.js";
import { currentRoute, href, hrefWith } from "./route.js";
import { throwView } from "./throw.js";
import { baseName, heading, link, notice } from "./widgets.js";

/** @type {Map<string, (query: URLSearchParams) => Promise<View>>} */
const VIEWS = new Map([
  ["throw", throwView],
  ["throws", throwsView],
  ["overview", overviewView],
  ["finding", findingView],
  ["findings", findingsView],
  ["handler", handlerView],
  ["handlers", handlersView],
  ["function", functionView],
  ["functions", functionsView],
  ["type", typeView],
  ["types", typesView],
  ["search", searchView],
  ["targets", targetsView],
  ["unresolved", unresolvedView],
]);

const viewArea = byId("view");
const searchField = /** @type {HTMLInputElement} */ (byId("search"));

/** Counts navigations, so that a slow view does not replace a later one. */
let latestNavigation = 0;

/** The link of the view on show, without the choices that are made within it. */
let subject = "";

async function showRoute() {
  const navigation = ++latestNavigation;
  const { view, query } = currentRoute();
  viewArea.setAttribute("aria-busy", "true");
  if (document.activeElement !== searchField || view !== "search") {
    searchField.value = view === "search" ? (query.get("q") ?? "") : "";
  }
  try {
    const made = await required(VIEWS.get(view), `a view called ${view}`)(query);
    const { file } = await chunk("overview");
    if (navigation === latestNavigation) {
      byId("file").textContent = baseName(file);
      document.title = `${made.title} · ${baseName(file)} · Landfall`;
      present(made);
    }
  } catch (problem) {
    if (navigation === latestNavigation) {
      present(failureView(problem));
    }
  }
  if (navigation === latestNavigation) {
    viewArea.setAttribute("aria-busy", "false");
    viewArea.dataset.route = location.hash;
    performance.mark("shown");
  }
}

/**
 * @param {unknown} problem
 * @returns {View}
 */
function failureView(problem) {
  const message = problem instanceof Error ? problem.message : String(problem);
  const back = link(href("overview"), "Go to the overview");
  return { title: "", content: [heading("Landfall", "This view cannot be shown"), notice(message, " ", back)] };
}

/** @param {View} view */
function present({ tab, content, shown }) {
  const previous = subject;
  const focused = document.activeElement;
  const top = scrollY;
  subject = hrefWith({ way: undefined, type: undefined });
  for (const each of byId("tabs").querySelectorAll("a")) {
    each.ariaCurrent = tab && each.hash === href(tab) ? "page" : null;
  }
  viewArea.replaceChildren();
  append(viewArea, content);
  scrollTo(0, history.state?.top ?? (subject === previous ? top : 0));
  if (focused !== searchField || currentRoute().view !== "search") {
    const same = focused?.id === "type" ? "#type" : ".item[aria-current]";
    const kept = subject === previous && viewArea.querySelector(same);
    (kept instanceof HTMLElement ? kept : viewArea).focus({ preventScroll: true });
  }
  shown?.();
}

/** The first letter adds an entry to the history, and the others change it. */
function onSearchInput() {
  const target = href("search", { q: searchField.value });
  if (currentRoute().view === "search") {
    history.replaceState(null, "", target);
  } else {
    history.pushState(null, "", target);
  }
  showRoute();
}

// The browser would restore the position before the view is there.
history.scrollRestoration = "manual";
addEventListener("click", () => history.replaceState({ top: scrollY }, ""), { capture: true });
addEventListener("hashchange", showRoute);
searchField.addEventListener("input", onSearchInput);
searchField.addEventListener("focus", () => searchField.select());
installKeys();
showRoute();
