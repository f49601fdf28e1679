// All that decides a view is in the address's fragment, such as #/function?in=0x1130, so links and Back work.

/** @typedef {Record<string, string | number | undefined>} RouteParameters */

/**
 * @param {string} view
 * @param {RouteParameters} [parameters]
 */
export function href(view, parameters = {}) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) {
    if (value !== undefined && value !== "") {
      query.set(name, String(value));
    }
  }
  return query.size === 0 ? `#/${view}` : `#/${view}?${query}`;
}

export function currentRoute() {
  const [view, ...query] = location.hash.replace(/^#\/?/, "").split("?");
  return { view: view || "overview", query: new URLSearchParams(query.join("?")) };
}

/**
 * The link to the current view with some parameters changed.
 * @param {RouteParameters} changes
 */
export function hrefWith(changes) {
  const { view, query } = currentRoute();
  return href(view, { ...Object.fromEntries(query), ...changes });
}
