// One option's run at a moment: its levels, alerts and moving things, drawn on its diagram.
import { Board, HALF, along, curve, shortened, tokens } from "./diagram.js";
import { clamp, html, set, svg } from "./dom.js";

/**
 * @typedef {import("./diagram.js").Point} Point
 * @typedef {import("./diagram.js").DrawnNode} DrawnNode
 * @typedef {{node: string, times: number[], values: number[], unit: string, capacity: number, continuous: boolean}} Level
 * @typedef {[thing: string, start: number, end: number, node: string, to: string | null, kind: number,
 *   waiting: boolean, text: string]} Move In order of their starts.
 * @typedef {object} Run
 * @property {string} title
 * @property {string} colour
 * @property {import("./diagram.js").Diagram} diagram
 * @property {number} end
 * @property {Level[]} levels
 * @property {Move[]} moves
 * @property {{node: string, start: number, end: number, text: string}[]} alerts
 * @property {{label: string, time: number}[]} marks
 * @property {boolean} named
 */

const DOT = 12;
const NAME = { width: 84, height: 21 };
const MOST_DOTS = { waiting: 15, staying: 20 };
const MOST_NAMES = 5;
const GLIDE_MS = 110;
const FIRING_MS = 450;
const STILL = matchMedia("(prefers-reduced-motion: reduce)");

/** @param {number} value */
export const shown = (value) => value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 10 ? 2 : Math.abs(value) < 100 ? 1 : 0 });

/** @param {Level} level @param {number} time */
function valueAt({ times, values, continuous }, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  if (!low) return 0;
  if (!continuous || low === times.length) return values[low - 1];
  return values[low - 1] + ((values[low] - values[low - 1]) * (time - times[low - 1])) / (times[low] - times[low - 1]);
}

/** @param {Element | null} element @param {string} text */
function write(element, text) {
  if (element && element.textContent !== text) element.textContent = text;
}

export class Scene {
  /** @type {Map<string, {element: SVGGElement, at: Point, move?: Move}>} */ #things = new Map();
  /** @type {Map<string, SVGTextElement>} */ #counts = new Map();
  /** @type {Map<Level, number>} */ #values = new Map();
  /** @type {Run | undefined} */ #run;
  /** @type {string[]} */ #colours = [];
  #title = html("h4", { class: "wp-run-title" });

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.board = new Board(signal);
    this.marks = html("div", { class: "wp-marks" });
    this.element = html("section", { class: "wp-run" }, html("header", {}, this.#title, this.marks), this.board.element);
    this.board.element.addEventListener("pointerdown", (down) => down.pointerType === "mouse" && this.board.pan(down));
  }

  /** @param {Run} run @param {string[]} colours Of each kind of thing. */
  load(run, colours) {
    [this.#run, this.#colours] = [run, colours];
    this.#values.clear();
    this.#title.textContent = run.title;
    this.#title.style.setProperty("--colour", run.colour);
    set(this.board.element, { "aria-label": `Replay of ${run.title}` });
    this.board.margins = run.named ? [26, 4, 28, 84] : [36, 12, 30, 12];
    if (!this.board.draw(run.diagram)) return;
    this.board.overlay.replaceChildren();
    this.#things.clear();
    this.#counts.clear();
    for (const { node, element } of this.board.nodes.values()) {
      const [w, h] = HALF[node.shape];
      element.append(svg("text", { class: "wp-alert", y: -h - 9 }));
      if (node.shape !== "tank") continue;
      element.querySelector(".wp-shape")?.after(svg("rect", { class: "wp-fill", x: 1 - w, width: 2 * w - 2, rx: 3 }));
      element.append(svg("text", { class: "wp-amount", y: 5 }));
    }
  }

  /** @param {number} time @param {number} elapsed Milliseconds since the last frame; 0 after a jump. */
  show(time, elapsed) {
    const run = this.#run;
    if (!run) return;
    const now = Math.min(time, run.end);
    const during = (/** @type {number} */ start, /** @type {number} */ end) => start <= now && (now < end || end >= run.end);
    for (const level of run.levels) this.#showLevel(level, valueAt(level, now), elapsed > 0 && !STILL.matches);
    const alerts = new Map(run.alerts.filter(({ start, end }) => during(start, end)).map(({ node, text }) => [node, text]));
    for (const [name, { element }] of run.alerts.length || this.element.querySelector("[data-alert]") ? this.board.nodes : []) {
      element.toggleAttribute("data-alert", alerts.has(name));
      write(element.querySelector(".wp-alert"), alerts.get(name) ?? "");
    }
    const glide = elapsed && !STILL.matches ? 1 - Math.exp(-elapsed / GLIDE_MS) : 1;
    this.#showThings(run.moves.filter((move) => during(move[1], move[2])), now, run.named, glide);
  }

  /** @param {Level} level @param {number} value @param {boolean} playing */
  #showLevel(level, value, playing) {
    const [drawn, before] = [this.board.nodes.get(level.node), this.#values.get(level)];
    if (!drawn || value === before) return;
    this.#values.set(level, value);
    const { element, node } = drawn;
    const text = `${shown(value)} ${level.unit}`.trim();
    set(element, { "data-level": value });
    if (node.shape === "circle") element.querySelector(".wp-tokens")?.replaceChildren(...tokens(value));
    else write(element.querySelector(node.shape === "tank" ? ".wp-amount" : ".wp-note"), text);
    const fill = element.querySelector(".wp-fill");
    const height = (2 * HALF.tank[1] - 2) * clamp(value / (level.capacity || 1), 0, 1);
    if (fill) set(fill, { height, y: HALF.tank[1] - 1 - height });
    if (node.shape === "bar" && playing && before !== undefined) this.#fire(drawn);
  }

  /** A token runs along each link into a transition, and then along each link out of it. @param {DrawnNode} drawn */
  #fire(drawn) {
    if (this.board.overlay.childElementCount > 200) return;
    for (const { link, from, to } of drawn.links.filter((each) => each.link.style !== "inhibitor")) {
      const points = curve(from, to, link.bend);
      const steps = [0, 0.25, 0.5, 0.75, 1].map((share) => along(points, share));
      const token = this.board.overlay.appendChild(svg("circle", { class: "wp-firing", r: 6 }));
      const frames = steps.map(({ x, y }) => ({ translate: `${x}px ${y}px`, opacity: 1 }));
      const timing = { duration: FIRING_MS / 2, delay: from === drawn.node ? FIRING_MS / 2 : 0 };
      token.animate(frames, timing).addEventListener("finish", () => token.remove());
    }
  }

  /** @param {Move[]} moves @param {number} now @param {boolean} named @param {number} glide */
  #showThings(moves, now, named, glide) {
    /** @type {Map<string, {drawn: DrawnNode, waiting: boolean, count: number}>} */
    const lines = new Map();
    const seen = new Set();
    for (const move of moves) {
      const [thing, start, end, name, target, , waiting] = move;
      const [drawn, to] = [this.board.nodes.get(name), this.board.nodes.get(target ?? "")];
      if (!drawn) continue;
      let at;
      if (to && target !== null) at = along(this.#way(drawn, to), end > start ? (now - start) / (end - start) : 1);
      else {
        const line = lines.get(`${waiting}${name}`) ?? { drawn, waiting, count: 0 };
        lines.set(`${waiting}${name}`, line);
        at = standing(drawn, waiting, line.count++, named);
      }
      const key = seen.has(thing) ? `${thing} at ${name} ${seen.size}` : thing;
      if (at) this.#place(key, move, at, named, glide);
      if (at) seen.add(key);
    }
    for (const [key, { element }] of this.#things) if (!seen.has(key) && this.#things.delete(key)) element.remove();
    for (const [key, element] of this.#counts) if (!lines.has(key) && this.#counts.delete(key)) element.remove();
    for (const [key, { drawn, waiting, count }] of lines) {
      const element = this.#counts.get(key) ?? this.board.overlay.appendChild(counter(drawn, waiting, named));
      const hidden = count - (named ? MOST_NAMES : MOST_DOTS.staying);
      this.#counts.set(key, set(element, { "data-count": count }));
      write(element, waiting && !named ? `${count.toLocaleString("en")} waiting` : hidden > 0 ? `and ${hidden} more` : "");
    }
  }

  /** The curve of the link between two nodes, whichever way it points. @param {DrawnNode} from @param {DrawnNode} to */
  #way(from, to) {
    const out = from.links.find((each) => each.from === from.node && each.to === to.node);
    const back = from.links.find((each) => each.from === to.node);
    return curve(from.node, to.node, out?.link.bend ?? -(back?.link.bend ?? 0));
  }

  /** @param {string} key @param {Move} move @param {Point} at @param {boolean} named @param {number} glide */
  #place(key, move, at, named, glide) {
    const [thing, , , , , kind, , text] = move;
    const drawn = this.#things.get(key) ?? { element: this.board.overlay.appendChild(thingElement(thing, named)), at };
    this.#things.set(key, drawn);
    if (drawn.move !== move) {
      drawn.move = move;
      drawn.element.style.setProperty("--colour", this.#colours[kind]);
      write(drawn.element.firstElementChild, text ? `${thing}: ${text}` : thing);
    }
    drawn.at = { x: drawn.at.x + glide * (at.x - drawn.at.x), y: drawn.at.y + glide * (at.y - drawn.at.y) };
    set(drawn.element, { transform: `translate(${drawn.at.x.toFixed(1)} ${drawn.at.y.toFixed(1)})` });
  }
}

/** @param {string} thing @param {boolean} named */
function thingElement(thing, named) {
  const { width, height } = NAME;
  const parts = named
    ? [svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: height / 2 }), svg("text", { y: 4.5 }, shortened(thing, 13))]
    : [svg("circle", { r: DOT / 2 - 0.75 })];
  return svg("g", { class: "wp-thing", "data-thing": thing }, svg("title"), ...parts);
}

/** Where the nth thing at a node stands: a queue to its left, and the rest under it. Null if there is no room.
 * @param {DrawnNode} drawn @param {boolean} waiting @param {number} nth @param {boolean} named */
function standing({ node }, waiting, nth, named) {
  const [w, h] = HALF[node.shape];
  const below = node.y + h + (node.shape === "box" || node.shape === "pill" ? 3 : node.note ? 38 : 22);
  if (nth >= (named ? MOST_NAMES : MOST_DOTS[waiting ? "waiting" : "staying"])) return null;
  const row = (NAME.height + 2) * (nth + 0.5);
  if (named) return waiting ? { x: node.x - w - NAME.width / 2 - 4, y: node.y + row } : { x: node.x, y: below + row };
  if (waiting) return { x: node.x - w - DOT * (Math.floor(nth / 3) + 0.8), y: node.y + DOT * [0, -1, 1][nth % 3] };
  return { x: node.x + DOT * ((nth % 10) - 4.5), y: below + DOT * (Math.floor(nth / 10) + 0.5) };
}

/** The label that counts the things in a line. @param {DrawnNode} drawn @param {boolean} waiting @param {boolean} named */
function counter(drawn, waiting, named) {
  const { node } = drawn;
  const last = standing(drawn, waiting, (named ? MOST_NAMES : MOST_DOTS.staying) - 1, named);
  const at = last ? { x: named ? last.x : node.x, y: last.y + 23 } : { x: node.x - HALF[node.shape][0] - 36, y: node.y + 33 };
  return svg("text", { class: "wp-count", "data-at": node.name, "data-waiting": waiting, ...at });
}
