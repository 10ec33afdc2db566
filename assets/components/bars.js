// Bars of scores that stay on the page and slide to their new lengths and places.
import { html } from "./dom.js";
import { component } from "./host.js";

/**
 * @typedef {{name: string, colour: string, weight: string}} Series
 * @typedef {{name: string, score: number, label: string, ruled_out: boolean, points: number[], colour?: string}} Row
 * @typedef {{series: Series[], rows: Row[]}} Bars
 */

/**
 * Gives `parent` one child for each item.
 * @template Item
 * @param {HTMLElement} parent
 * @param {string} kind
 * @param {Item[]} items
 * @param {(child: HTMLElement, item: Item, at: number) => void} draw
 */
function fill(parent, kind, items, draw) {
  while (parent.children.length > items.length) parent.lastChild?.remove();
  while (parent.children.length < items.length) parent.append(html("div", { class: kind }));
  items.forEach((item, at) => draw(/** @type {HTMLElement} */ (parent.children[at]), item, at));
}

/** @param {string} name */
function newRow(name) {
  const stack = html("div", { class: "wp-stack" });
  const total = html("div", { class: "wp-total" });
  const label = html("div", { class: "wp-bar-name" }, name);
  const element = html("div", { class: "wp-bar" }, label, html("div", { class: "wp-track" }, stack, total));
  return { element, stack, total };
}

export default component(({ root }) => {
  const legend = root.appendChild(html("div", { class: "wp-legend" }));
  const list = root.appendChild(html("div", { class: "wp-rows" }));
  /** @type {Map<string, ReturnType<typeof newRow>>} */
  let rows = new Map();
  root.className = "wp-bars";
  return (/** @type {Bars} */ data) => {
    fill(legend, "wp-key", data.series, (key, one) => {
      key.textContent = one.name;
      key.dataset.weight = one.weight;
      key.style.setProperty("--colour", one.colour);
    });
    const before = [...rows.values()].map(({ element }) => ({ element, top: element.offsetTop }));
    rows = new Map(data.rows.map(({ name }) => [name, rows.get(name) ?? newRow(name)]));
    [...rows.values()].forEach(({ element, stack, total }, at) => {
      const row = data.rows[at];
      if (list.children[at] !== element) list.insertBefore(element, list.children[at]);
      element.classList.toggle("wp-out", row.ruled_out);
      stack.style.width = `${row.score}%`;
      total.textContent = row.label;
      fill(stack, "wp-part", row.points, (piece, points, part) => {
        const one = data.series[part];
        Object.assign(piece.style, { flexGrow: 1000 * points, background: one?.colour ?? row.colour });
        piece.title = one ? `${one.name}: ${points.toFixed(1)} points` : "";
      });
    });
    while (list.children.length > rows.size) list.lastChild?.remove();
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    for (const { element, top } of before) {
      const moved = element.isConnected && top - element.offsetTop;
      if (moved) element.animate({ translate: [`0 ${moved}px`, "0 0"] }, { duration: 350, easing: "ease-out" });
    }
  };
});
