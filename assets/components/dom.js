// Building elements, and dragging them. Text is only ever set as text.

/** @typedef {Record<string, string | number | boolean | null | undefined>} Attributes */

/**
 * Sets attributes; null and undefined remove one.
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null || value === undefined) element.removeAttribute(name);
    else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = set(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  element.append(...children);
  return element;
}

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * Follows the pointer from a `pointerdown` until it is let go. `end` is told whether the drag was cancelled.
 * The element needs `touch-action: none`.
 * @param {PointerEvent} down
 * @param {(event: PointerEvent) => void} move
 * @param {(cancelled: boolean) => void} end
 */
export function drag(down, move, end) {
  const listening = new AbortController();
  const options = { signal: listening.signal };
  const finish = (/** @type {boolean} */ cancelled) => {
    listening.abort();
    end(cancelled);
  };
  down.preventDefault();
  addEventListener("pointermove", (event) => event.pointerId === down.pointerId && move(event), options);
  addEventListener("pointerup", (event) => event.pointerId === down.pointerId && finish(false), options);
  addEventListener("pointercancel", (event) => event.pointerId === down.pointerId && finish(true), options);
  addEventListener("keydown", (event) => event.key === "Escape" && finish(true), options);
}

/**
 * Gives `parent` one child for each item, making those that it lacks.
 * @template Item
 * @template {Element} Child
 * @param {Element} parent
 * @param {Item[]} items
 * @param {(at: number) => Child} make
 * @param {(child: Child, item: Item, at: number) => void} draw
 */
export function fill(parent, items, make, draw) {
  while (parent.children.length > items.length) parent.lastChild?.remove();
  while (parent.children.length < items.length) parent.append(make(parent.children.length));
  items.forEach((item, at) => draw(/** @type {Child} */ (parent.children[at]), item, at));
}

/**
 * Sets the text of an element that holds nothing else. Keeping its text node spares the browser matching styles again.
 * @param {Element} element
 * @param {string} text
 */
export function write(element, text) {
  if (element.textContent === text) return;
  if (text && element.firstChild) element.firstChild.nodeValue = text;
  else element.textContent = text;
}

/**
 * Has the arrow keys move something. `move` gets steps to the right and up, ten at a time with Shift; `end` is
 * called when the key is let go.
 * @param {HTMLElement | SVGElement} element
 * @param {(right: number, up: number) => void} move
 * @param {() => void} end
 */
export function arrows(element, move, end) {
  /** @type {Record<string, [number, number]>} */
  const steps = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  let moved = false;
  const finish = () => {
    if (moved) end();
    moved = false;
  };
  /** @type {HTMLElement} */ (element).addEventListener("keydown", (event) => {
    if (!(event.key in steps)) return;
    const size = event.shiftKey ? 10 : 1;
    event.preventDefault();
    moved = true;
    move(size * steps[event.key][0], size * steps[event.key][1]);
  });
  element.addEventListener("keyup", finish);
  element.addEventListener("blur", finish);
}
