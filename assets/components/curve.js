// A value function whose points are dragged, with the alternatives marked on it. Scores beside it follow the pointer.
import { withHandle } from "./curve-handles.js";
import { drawMarks, shapePath } from "./curve-marks.js";
import { arrows, clamp, drag, fill, html, set, svg, write } from "./dom.js";
import { component } from "./host.js";
import { roundStep, shown, snapped, sum } from "./numbers.js";
import { showPreview } from "./preview.js";
import { handlesOf, valueOf } from "./value-function.js";

/** @typedef {import("./value-function.js").ValueFunction} ValueFunction */

/**
 * @typedef {object} Data
 * @property {string} criterion
 * @property {string} axis
 * @property {ValueFunction} shape Categories are points at the levels 0, 1, 2 and so on.
 * @property {string[] | null} categories
 * @property {{name: string | null, probability: number}[]} futures
 * @property {{name: string, levels: number[][]}[]} options In each future, the levels whose values are averaged.
 * @property {{name: string, colour: string, future: number, level: number, title: string}[]} marks
 */

const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [330, 46, 14, 26, 50];

export default component(({ root, send, signal }) => {
  const [axes, marks, handles] = [svg("g", { class: "wp-axes" }), svg("g", { class: "wp-curve-marks" }), svg("g")];
  const [line, readout] = [svg("path", { class: "wp-line" }), svg("text", { class: "wp-readout", y: 14, "text-anchor": "end" })];
  const picture = svg("svg", { class: "wp-curve", height: HEIGHT, role: "group" }, axes, line, marks, handles, readout);
  const legend = html("div", { class: "wp-shapes" });
  root.append(picture, legend);
  /** @type {Data} */
  let data;
  /** @type {{shape: ValueFunction, handle: number, at?: [number, number]} | null} */
  let moving = null;
  let [low, high, width, step] = [0, 1, 0, 1];

  const across = (/** @type {number} */ level) => LEFT + ((width - LEFT - RIGHT) * (level - low)) / (high - low);
  const down = (/** @type {number} */ value) => TOP + 8 + (HEIGHT - TOP - BOTTOM - 16) * (1 - value / 100);

  /** @type {(event: MouseEvent) => [number, number]} */
  function pointed(event) {
    const box = picture.getBoundingClientRect();
    const level = low + (high - low) * clamp((event.clientX - box.left - LEFT) / (width - LEFT - RIGHT), 0, 1);
    return [level, clamp((100 * (event.clientY - box.top - down(0))) / (down(100) - down(0)), 0, 100)];
  }

  /** @type {(handle: number, to: [number, number], byPointer: boolean) => void} */
  function move(handle, [level, value], byPointer) {
    const shape = withHandle(data.shape, handle, [data.categories ? handle : level, value], step);
    const worth = valueOf(shape);
    const bending = byPointer && handle === 1 && !("points" in shape);
    moving = { shape, handle, at: bending ? [level, worth(level)] : undefined };
    const expected = (/** @type {number[][]} */ levels) =>
      sum(levels.map((some, f) => (data.futures[f].probability * sum(some.map(worth))) / some.length));
    const values = new Map(data.options.map(({ name, levels }) => [name, expected(levels)]));
    showPreview({ curve: { criterion: data.criterion, values } });
    draw();
  }

  /** @param {ValueFunction} shape */
  function save(shape) {
    data = { ...data, shape };
    send("shape", shape);
    draw();
  }

  function release(cancelled = false) {
    const shape = moving?.shape;
    moving = null;
    if (shape && !cancelled) return save(shape);
    showPreview(null);
    draw();
  }

  /** @param {number} at */
  function newHandle(at) {
    const handle = svg("g", { class: "wp-handle", role: "slider", tabindex: 0, "aria-valuemin": 0, "aria-valuemax": 100 });
    handle.append(svg("circle", { r: 18 }), svg("circle", { r: 10 }));
    handle.addEventListener("pointerdown", (start) => {
      const [from, origin] = [pointed(start), handlesOf(data.shape)[at]];
      handle.focus();
      const follow = (/** @type {PointerEvent} */ event) => {
        const [level, value] = pointed(event);
        move(at, [origin[0] + (level - from[0]), origin[1] + value - from[1]], true);
      };
      drag(start, follow, (cancelled) => moving && release(cancelled));
    });
    const nudge = (/** @type {number} */ right, /** @type {number} */ up) => {
      const [level, value] = handlesOf(moving?.shape ?? data.shape)[at];
      move(at, [level + right * step, value + up], false);
    };
    arrows(handle, nudge, release);
    handle.addEventListener("keydown", ({ key }) => {
      const points = "points" in data.shape && !data.categories ? data.shape.points : [];
      if ((key === "Delete" || key === "Backspace") && points.length > 2) save({ points: points.toSpliced(at, 1) });
    });
    return handle;
  }

  picture.addEventListener("dblclick", (event) => {
    const [level, value] = pointed(event);
    const [points, x] = [handlesOf(data.shape), snapped(level, step)];
    if (data.categories || points.some(([other]) => Math.abs(across(other) - across(x)) < 8)) return;
    /** @type {[number, number][]} */
    const rounded = points.map(([other, y]) => [Number(other.toPrecision(12)), y]);
    rounded.push([x, Math.round(value)]);
    save({ points: rounded.toSorted((a, b) => a[0] - b[0]) });
  });

  function drawAxes() {
    const levels = [...handlesOf(data.shape).map(([x]) => x), ...data.marks.map(({ level }) => level)];
    const [least, most] = [Math.min(...levels), Math.max(...levels)];
    const margin = data.categories ? 0.5 : 0.1 * (most - least);
    [low, high, width] = [least - margin, most + margin, root.clientWidth];
    step = data.categories ? 1 : roundStep(most - least, 100);
    const gap = data.categories ? 1 : roundStep(high - low, Math.max(2, width / 190));
    const ticks = Array.from({ length: Math.floor(high / gap) - Math.ceil(low / gap) + 1 }, (_, at) => (Math.ceil(low / gap) + at) * gap);
    const letters = Math.max(3, Math.floor((across(gap) - across(0)) / 7));
    const name = (/** @type {number} */ level) => data.categories?.[level].slice(0, letters) ?? shown(level, 10);
    set(picture, { "aria-label": `Value function of ${data.criterion}` });
    set(readout, { x: width - RIGHT });
    axes.replaceChildren(
      ...[0, 25, 50, 75, 100].flatMap((value) => [
        svg("path", { d: `M${LEFT} ${down(value)}H${width - RIGHT}` }),
        svg("text", { x: LEFT - 6, y: down(value) + 4, "text-anchor": "end" }, String(value)),
      ]),
      ...ticks.map((level) => svg("text", { x: across(level), y: HEIGHT - BOTTOM + 18, "text-anchor": "middle" }, name(level))),
      svg("text", { x: 8, y: 14 }, "Value"),
      svg("text", { x: (width + LEFT) / 2, y: HEIGHT - 8, "text-anchor": "middle" }, data.axis),
    );
    legend.replaceChildren(
      ...data.futures.flatMap(({ name: future }, shape) => {
        const key = svg("svg", { viewBox: "-8 -8 16 16", "aria-hidden": true }, svg("path", { d: shapePath(shape) }));
        return data.futures.length > 1 ? [html("span", {}, key, future ?? "")] : [];
      }),
    );
  }

  function draw() {
    const shape = moving?.shape ?? data.shape;
    const [worth, points] = [valueOf(shape), handlesOf(shape)];
    const spot = (/** @type {number} */ level) => ({ x: across(level), y: down(worth(level)) });
    const even = Array.from({ length: data.categories ? 0 : 121 }, (_, at) => low + ((high - low) * at) / 120);
    const along = [...even, ...points.map(([x]) => x)].toSorted((a, b) => a - b).map(spot);
    const stems = along.map(({ x, y }) => `M${x} ${down(0)}V${y}`).join("");
    set(line, { d: data.categories ? stems : `M${along.map(({ x, y }) => `${x} ${y}`).join("L")}` });
    const frame = { x: LEFT, y: TOP - 8, width: width - LEFT, height: HEIGHT - TOP - BOTTOM + 10 };
    marks.replaceChildren(...drawMarks(data.marks.map((mark) => ({ ...mark, ...spot(mark.level), shape: mark.future })), frame, along));
    const words = (/** @type {number} */ at) => `${data.categories?.[at] ?? shown(points[at][0], 6)} is worth ${shown(points[at][1])}`;
    fill(handles, points, newHandle, (handle, point, at) => {
      const [level, value] = (moving?.handle === at && moving.at) || point;
      const label = "points" in shape ? `Point ${at + 1}` : ["Worst level", "Level worth 50", "Best level"][at];
      const place = `translate(${across(level)} ${down(value)})`;
      set(handle, { transform: place, "aria-label": label, "aria-valuenow": point[1], "aria-valuetext": words(at) });
    });
    write(readout, moving ? words(moving.handle) : "");
  }

  function redraw() {
    if (!data || !root.clientWidth) return;
    if (!moving) drawAxes();
    draw();
  }

  const resizing = new ResizeObserver(() => root.clientWidth !== width && redraw());
  resizing.observe(root);
  signal.addEventListener("abort", () => {
    resizing.disconnect();
    showPreview(null);
  });
  return (/** @type {Data} */ given) => {
    data = given;
    if (!moving) showPreview(null);
    redraw();
  };
});
