// A list of numbers, such as a roster, as columns whose heights are dragged.
import { arrows, clamp, drag, fill, html, set, write } from "./dom.js";
import { component } from "./host.js";
import { shown, snapped, sum } from "./numbers.js";

/**
 * @typedef {object} Data
 * @property {string} label
 * @property {string[]} names
 * @property {number[]} values
 * @property {number[] | null} before Drawn as a line in each column, to compare with.
 * @property {number} low
 * @property {number} high
 * @property {number} step
 */

export default component(({ root, send }) => {
  const [label, total] = [html("span"), html("span")];
  const columns = html("div", { class: "wp-columns", role: "group" });
  root.append(html("div", { class: "wp-list-label" }, label, total), columns);
  /** @type {Data} */
  let data;
  /** @type {number[] | null} The values while one is being moved. */
  let moving = null;

  /** @type {(at: number, value: number) => void} */
  function move(at, value) {
    moving = data.values.with(at, clamp(snapped(value, data.step), data.low, data.high));
    draw();
  }

  function release(cancelled = false) {
    if (moving && !cancelled && String(moving) !== String(data.values)) {
      data = { ...data, values: moving };
      send("set", { values: moving });
    }
    moving = null;
    draw();
  }

  /** @param {number} at */
  function newColumn(at) {
    const track = html("div", { class: "wp-column-track" }, html("div"), html("i"));
    const column = html("div", { role: "slider", tabindex: 0, "aria-orientation": "vertical" });
    column.append(html("b"), track, html("small"));
    const follow = (/** @type {PointerEvent} */ event) => {
      const box = track.getBoundingClientRect();
      move(at, data.low + ((data.high - data.low) * (box.bottom - event.clientY)) / box.height);
    };
    track.addEventListener("pointerdown", (event) => {
      column.focus();
      follow(event);
      drag(event, follow, release);
    });
    arrows(column, (right, up) => move(at, (moving ?? data.values)[at] + (right + up) * data.step), release);
    return column;
  }

  function draw() {
    const values = moving ?? data.values;
    const height = (/** @type {number} */ value) => `${(100 * (value - data.low)) / (data.high - data.low)}%`;
    write(label, data.label);
    write(total, `Total ${shown(sum(values), 6)}${data.before ? `, was ${shown(sum(data.before), 6)}` : ""}`);
    set(columns, { "aria-label": data.label });
    fill(columns, values, newColumn, (column, value, at) => {
      const [number, track, name] = column.children;
      const [bar, line] = track.children;
      const range = { "aria-valuemin": data.low, "aria-valuemax": data.high, "aria-valuenow": value };
      set(column, { "aria-label": `${data.label}, ${data.names[at]}`, ...range });
      write(number, shown(value));
      write(name, data.names[at]);
      set(bar, { style: `height: ${height(value)}` });
      set(line, { style: data.before ? `bottom: ${height(data.before[at])}` : "display: none" });
    });
  }

  return (/** @type {Data} */ given) => {
    data = given;
    draw();
  };
});
