// The keys that work in every view, and the theme.
import { byId } from "./dom.js";

const THEME_KEY = "landfall-theme";

export function installKeys() {
  document.documentElement.dataset.theme = withStorage((storage) => storage.getItem(THEME_KEY)) ?? "";
  byId("theme").addEventListener("click", switchTheme);
  byId("help").addEventListener("click", showKeys);
  byId("keys").addEventListener("click", () => keysDialog().close());
  document.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && !keysDialog().open && handleKey(event)) {
      event.preventDefault();
    }
  });
}

/** @param {KeyboardEvent} event */
function handleKey({ key, target }) {
  if (target instanceof HTMLInputElement) {
    return handleKeyInField(key, target);
  }
  if (target instanceof HTMLSelectElement) {
    return false;
  }
  const isOnItem = target instanceof HTMLElement && target.classList.contains("item");
  const tab = /^[1-9]$/.test(key) && byId("tabs").querySelectorAll("a")[Number(key) - 1];
  if (tab) {
    tab.click();
  } else if (key === "j" || (isOnItem && key === "ArrowDown")) {
    moveFocus(1);
  } else if (key === "k" || (isOnItem && key === "ArrowUp")) {
    moveFocus(-1);
  } else if (key === "/") {
    byId("search").focus();
  } else if (key === "t") {
    switchTheme();
  } else if (key === "?") {
    showKeys();
  } else {
    return false;
  }
  return true;
}

/**
 * @param {string} key
 * @param {HTMLInputElement} field
 */
function handleKeyInField(key, field) {
  if (key === "ArrowDown" || key === "Enter") {
    moveFocus(1);
  } else if (key === "Escape") {
    field.blur();
  } else {
    return false;
  }
  return true;
}

/** @param {1 | -1} direction */
function moveFocus(direction) {
  const items = [...byId("view").querySelectorAll(".item")];
  const next = items[items.findIndex((item) => item === document.activeElement) + direction];
  if (next instanceof HTMLElement) {
    next.focus();
  }
}

function keysDialog() {
  return /** @type {HTMLDialogElement} */ (byId("keys"));
}

function showKeys() {
  keysDialog().showModal();
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  const theme = isDark ? "light" : "dark";
  dataset.theme = theme;
  withStorage((storage) => storage.setItem(THEME_KEY, theme));
}

/**
 * A browser may deny storage to a local file; the theme then lasts until the page is closed.
 * @template T
 * @param {(storage: Storage) => T} use
 */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}
