import { button, div, el } from "./dom.js";

const ZOOM_STEP = 1.25;
const MIN_ZOOM = 0.05;
const MAX_ZOOM = 2;
const MARGIN_ABOVE = 32;

/** A window on a large drawing: it scrolls, and it can be dragged and zoomed. */
export class Viewport {
  #zoom = 1;
  #width = 0;
  #height = 0;

  constructor() {
    this.drawing = div("drawing");
    this.extent = div("extent", this.drawing);
    this.window = el("div", { class: "viewport", tabindex: "0", role: "group", "aria-label": "Graph" }, this.extent);
    const controls = div(
      "zoom",
      button("−", () => this.#zoomTo(this.#zoom / ZOOM_STEP), "Zoom out (-)"),
      button("+", () => this.#zoomTo(this.#zoom * ZOOM_STEP), "Zoom in (+)"),
      button("Fit", () => this.#fit(), "Show it all (0)"),
    );
    this.element = div("canvas card", this.window, controls);
    this.element.addEventListener("keydown", (event) => this.#onKey(event));
    this.window.addEventListener("pointermove", (event) => this.#onMove(event));
    this.window.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
  }

  /**
   * Gives the drawing its size, and scrolls to `part` of it.
   * @param {number} width
   * @param {number} height
   * @param {HTMLElement} part
   */
  show(width, height, part) {
    this.#width = width;
    this.#height = height;
    this.#zoomTo(1);
    const line = part.querySelector(".marked");
    const lineTop = line instanceof HTMLElement ? line.offsetTop - this.window.clientHeight / 3 : -MARGIN_ABOVE;
    this.window.scrollTo(part.offsetLeft + (part.offsetWidth - this.window.clientWidth) / 2, part.offsetTop + lineTop);
    this.window.focus({ preventScroll: true });
  }

  #fit() {
    this.#zoomTo(Math.min(1, this.window.clientWidth / this.#width, this.window.clientHeight / this.#height));
  }

  /**
   * Keeps the middle of the window where it is.
   * @param {number} wanted
   */
  #zoomTo(wanted) {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.window;
    const zoom = Math.max(MIN_ZOOM, Math.min(MAX_ZOOM, wanted));
    const ratio = zoom / this.#zoom;
    this.#zoom = zoom;
    this.drawing.style.transform = `scale(${zoom})`;
    this.drawing.style.setProperty("--zoom", `${zoom}`);
    this.extent.style.width = `${this.#width * zoom}px`;
    this.extent.style.height = `${this.#height * zoom}px`;
    this.window.scrollTo(
      (scrollLeft + clientWidth / 2) * ratio - clientWidth / 2,
      (scrollTop + clientHeight / 2) * ratio - clientHeight / 2,
    );
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.ctrlKey || event.metaKey) {
      return;
    }
    if (event.key === "+" || event.key === "=") {
      this.#zoomTo(this.#zoom * ZOOM_STEP);
    } else if (event.key === "-") {
      this.#zoomTo(this.#zoom / ZOOM_STEP);
    } else if (event.key === "0") {
      this.#fit();
    }
  }

  /**
   * A drag that starts on a block selects its text instead.
   * @param {PointerEvent} event
   */
  #onMove(event) {
    const isOnBackground = event.target === this.extent || event.target === this.window;
    if (event.pointerType === "mouse" && event.buttons === 1 && isOnBackground && getSelection()?.isCollapsed) {
      this.extent.setPointerCapture(event.pointerId);
      this.window.scrollBy(-event.movementX, -event.movementY);
    }
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    if (event.ctrlKey) {
      event.preventDefault();
      this.#zoomTo(this.#zoom * ZOOM_STEP ** (-event.deltaY / 100));
    }
  }
}
