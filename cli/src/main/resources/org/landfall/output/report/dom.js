// Every element of a view is made here, and strings only ever become text nodes.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | false | undefined>} attributes
 * @param {...Child} children
 */
export function el(tag, attributes, ...children) {
  const element = document.createElement(tag);
  setAttributes(element, attributes);
  append(element, children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...Child} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(element, attributes);
  append(element, children);
  return element;
}

/**
 * @param {Element} element
 * @param {Record<string, string | false | undefined>} attributes
 */
function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "string") {
      element.setAttribute(name, value);
    }
  }
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 */
export function append(parent, children) {
  for (const child of children) {
    if (Array.isArray(child)) {
      append(parent, child);
    } else if (child) {
      parent.append(child);
    }
  }
}

/**
 * @param {string} className
 * @param {...Child} children
 */
export function div(className, ...children) {
  return el("div", { class: className }, children);
}

/**
 * @param {string} className
 * @param {...Child} children
 */
export function span(className, ...children) {
  return el("span", { class: className }, children);
}

/**
 * @param {string} label
 * @param {() => void} action
 * @param {string} [title]
 */
export function button(label, action, title) {
  const element = el("button", { type: "button", title }, label);
  element.addEventListener("click", action);
  return element;
}

/** @param {string} id */
export function byId(id) {
  return required(document.getElementById(id), `the element ${id}`);
}

/**
 * @template T
 * @param {T | null | undefined} value
 * @param {string} what
 * @returns {T}
 */
export function required(value, what) {
  if (value === null || value === undefined) {
    throw new Error(`This report does not have ${what}.`);
  }
  return value;
}
