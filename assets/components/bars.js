// Bars of scores that stay on the page and slide to their new lengths and places.
import { ranked, weightsOf } from "./additive.js";
import { fill, html, set, write } from "./dom.js";
import { component } from "./host.js";
import { percent, sum } from "./numbers.js";
import { followPreview, previewed } from "./preview.js";

/**
 * @typedef {{name: string, colour: string, weight: string, criteria: number[]}} Series
 * @typedef {{name: string, score: number, label: string, ruled_out: boolean, points: number[], rank?: number, colour?: string}} Row
 * @typedef {import("./additive.js").Model & {hidden: number[]}} Model
 * @typedef {{series: Series[], rows: Row[], model?: Model}} Bars With a model, they follow a preview.
 */

/**
 * The same bars under other swings or values.
 * @param {Bars} bars
 * @param {Model} model
 * @returns {Bars}
 */
function rescored(bars, model) {
  const weights = weightsOf(model.swings);
  const hidden = new Set(model.hidden);
  const best = ranked(model).filter(({ option }) => !hidden.has(option));
  return {
    series: bars.series.map((one) => ({ ...one, weight: percent(sum(one.criteria.map((c) => weights[c]))) })),
    rows: best.slice(0, bars.rows.length).map(({ option, score, rank, out }) => {
      const points = bars.series.map((one) => sum(one.criteria.map((c) => weights[c] * model.values[option][c])));
      return { name: model.options[option], score, label: score.toFixed(1), rank, ruled_out: out, points };
    }),
  };
}

/** @type {WeakMap<Element, {points: number[], series: Series[]}>} What each bar's stripes stand for. */
const painted = new WeakMap();

/** @type {(points: number[]) => number[]} Where each stripe ends, as a share of its bar. */
function ends(points) {
  const total = sum(points) || 1;
  let reached = 0;
  return points.map((some) => (reached += some) / total);
}

/** @type {(points: number[], series: Series[]) => string} One gradient is far quicker to draw than a box for each. */
function stripes(points, series) {
  const stops = ends(points).map((end, at) => `${series[at].colour} 0 ${(100 * end).toFixed(2)}%`);
  return `linear-gradient(to right, ${stops.join(", ")})`;
}

/** @type {(stack: HTMLElement, event: PointerEvent) => void} */
function explainStripe(stack, { offsetX }) {
  const { points, series } = painted.get(stack) ?? { points: [], series: [] };
  const at = ends(points).findIndex((end) => end * stack.offsetWidth > offsetX);
  stack.title = series[at] ? `${series[at].name}: ${points[at].toFixed(1)} points` : "";
}

/** @param {string} name */
function newRow(name) {
  const [rank, stack, total] = ["wp-rank", "wp-stack", "wp-total"].map((kind) => html("div", { class: kind }));
  const label = html("div", { class: "wp-bar-name" }, name);
  stack.addEventListener("pointermove", (event) => explainStripe(stack, event));
  const track = html("div", { class: "wp-track" }, stack, total);
  return { element: html("div", { class: "wp-bar", role: "listitem" }, rank, label, track), rank, stack, total };
}

const SLIDE_MS = 250;

export default component(({ root, signal }) => {
  const legend = root.appendChild(html("div", { class: "wp-legend" }));
  const list = root.appendChild(html("div", { class: "wp-rows", role: "list", "aria-label": "Scores" }));
  const still = matchMedia("(prefers-reduced-motion: reduce)");
  /** @type {Map<string, ReturnType<typeof newRow>>} */
  let rows = new Map();
  /** @type {Bars} */
  let given;
  let arranged = 0;
  root.className = "wp-bars";

  /** @type {(names: string[]) => {element: HTMLElement, top: number}[]} Returns the rows to slide, and from where. */
  function arrange(names) {
    const old = [...rows.keys()];
    if (names.length === old.length && names.every((name, at) => name === old[at])) return [];
    // Rows that are still sliding jump instead: a second slide on top of the first costs time and cannot be followed.
    const sliding = !still.matches && performance.now() - arranged > SLIDE_MS;
    arranged = performance.now();
    const before = [...(sliding ? rows.values() : [])].map(({ element }) => ({ element, top: element.offsetTop }));
    rows = new Map(names.map((name) => [name, rows.get(name) ?? newRow(name)]));
    /** @type {Set<Element>} */
    const kept = new Set([...rows.values()].map(({ element }) => element));
    for (const element of list.querySelectorAll(":scope > div")) if (!kept.has(element)) element.remove();
    [...kept].forEach((element, at) => list.children[at] === element || list.insertBefore(element, list.children[at]));
    return before;
  }

  /** @param {{element: HTMLElement, top: number}[]} before Where each row was. */
  function slide(before) {
    const moves = before.map(({ element, top }) => ({ element, by: element.isConnected && top - element.offsetTop }));
    for (const { element, by } of moves) {
      if (by) element.animate({ translate: [`0 ${by}px`, "0 0"] }, { duration: SLIDE_MS, easing: "ease-out" });
    }
  }

  function draw() {
    const model = given.model && previewed(given.model);
    const data = model ? rescored(given, model) : given;
    const before = arrange(data.rows.map(({ name }) => name));
    fill(legend, data.series, () => html("div", { class: "wp-key" }), (key, one) => {
      write(key, one.name);
      key.dataset.weight = one.weight;
      key.style.setProperty("--colour", one.colour);
    });
    [...rows.values()].forEach(({ element, rank, stack, total }, at) => {
      const row = data.rows[at];
      element.classList.toggle("wp-out", row.ruled_out);
      element.dataset.score = String(row.score);
      set(stack, { style: `width: ${row.score}%; background: ${row.colour ?? stripes(row.points, data.series)}` });
      write(rank, row.ruled_out ? "" : String(row.rank ?? ""));
      write(total, `${row.label}${row.ruled_out ? " ruled out" : ""}`);
      painted.set(stack, { points: row.points, series: data.series });
    });
    slide(before);
  }

  followPreview(draw, signal);
  return (/** @type {Bars} */ data) => {
    given = data;
    draw();
  };
});
