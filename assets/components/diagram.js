// Draws nodes and links in SVG, with panning and zooming. The canvas and the replay are both built on it.
import { clamp, drag, html, set, svg } from "./dom.js";

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {"box" | "pill" | "circle" | "bar" | "tank" | "point"} Shape
 * @typedef {Point & {name: string, shape: Shape, label: string, note: string, colour: string, tokens: number,
 *   fault: string, details: string}} Node
 * @typedef {{source: string, target: string, label: string, style: string, bend: number}} Link
 * @typedef {{nodes: Node[], links: Link[]}} Diagram
 * @typedef {{node: Node, element: SVGGElement, links: DrawnLink[]}} DrawnNode
 * @typedef {{link: Link, element: SVGGElement, from: Node, to: Node}} DrawnLink
 */

/** Half the width and half the height of each shape. @type {Record<Shape, [number, number]>} */
export const HALF = { box: [62, 26], pill: [60, 22], circle: [22, 22], bar: [7, 22], tank: [44, 38], point: [4, 4] };
const INSIDE = new Set(["box", "pill"]);
const DOTS = [[], [[0, 0]], [[-7, 0], [7, 0]], [[0, -7], [-7, 5], [7, 5]], [[-7, -7], [7, -7], [-7, 7], [7, 7]]];
const ZOOM = [0.02, 3];

/** @type {(text: string, most: number) => string} */
export const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** @param {Shape} shape */
export function outline(shape) {
  const [w, h] = HALF[shape];
  const rx = { box: 7, tank: 4, bar: 2, pill: h, circle: h, point: h }[shape];
  return svg("rect", { class: "wp-shape", x: -w, y: -h, width: 2 * w, height: 2 * h, rx });
}

/** Up to four dots, or else the number. @param {number} count */
export function tokens(count) {
  const dots = DOTS[count]?.map(([cx, cy]) => svg("circle", { cx, cy, r: 4.5 }));
  return dots ?? [svg("text", { y: 5, "font-size": count > 9999 ? 10 : 15 }, count.toLocaleString("en"))];
}

/** @param {Node} node */
function drawNode(node) {
  const [w, h] = HALF[node.shape];
  const inside = INSIDE.has(node.shape);
  const label = node.label || node.name;
  const top = inside ? (node.note ? -3 : 5) : h + 16;
  const element = svg(
    "g",
    { class: "wp-node", "data-name": node.name, "data-shape": node.shape, "data-plain": node.colour ? null : "" },
    svg("title", {}, [label, node.details || node.note, node.fault].filter(Boolean).join("\n")),
    svg("rect", { class: "wp-halo", x: -w - 6, y: -h - 6, width: 2 * w + 12, height: 2 * h + 12, rx: 10 }),
    outline(node.shape),
    svg("g", { class: "wp-tokens" }, ...tokens(node.tokens)),
    svg("text", { class: "wp-label", y: top, "data-long": label.length > 14 ? "" : null }, shortened(label, 20)),
    svg("text", { class: "wp-note", y: top + 16 }, shortened(node.note, 23)),
  );
  if (node.colour) element.style.setProperty("--colour", node.colour);
  if (node.fault) {
    const mark = [svg("circle", { r: 9 }), svg("text", { y: 5 }, "!")];
    element.append(svg("g", { class: "wp-fault", transform: `translate(${w} ${-h})` }, ...mark));
  }
  return element;
}

/** Where a line from the middle of a node towards a point leaves it. @type {(node: Node, to: Point, gap: number) => Point} */
function edge(node, to, gap) {
  const [w, h] = HALF[node.shape];
  const [dx, dy] = [to.x - node.x, to.y - node.y];
  const reach = node.shape === "circle" ? Math.hypot(dx, dy) / (w + gap) : Math.max(Math.abs(dx) / (w + gap), Math.abs(dy) / (h + gap));
  return { x: node.x + dx / (reach || 1), y: node.y + dy / (reach || 1) };
}

/** The start, control point and end of a link's curve. @type {(from: Node, to: Node, bend: number) => Point[]} */
export function curve(from, to, bend) {
  if (from === to) {
    const y = from.y - HALF[from.shape][1] - 2;
    return [{ x: from.x + 22, y }, { x: from.x, y: y - 60 }, { x: from.x - 22, y }];
  }
  const control = {
    x: (from.x + to.x) / 2 - 2 * bend * (to.y - from.y),
    y: (from.y + to.y) / 2 + 2 * bend * (to.x - from.x),
  };
  const [start, end] = [edge(from, control, 1), edge(to, control, 3)];
  return [start, bend ? control : { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 }, end];
}

/** The point at a share of the way along a curve. @type {(curve: Point[], share: number) => Point} */
export function along([a, b, c], t) {
  const mix = (/** @type {"x" | "y"} */ axis) => (1 - t) ** 2 * a[axis] + 2 * t * (1 - t) * b[axis] + t * t * c[axis];
  return { x: mix("x"), y: mix("y") };
}

/** @param {DrawnLink} drawn */
function route({ link, element, from, to }) {
  const points = curve(from, to, link.bend);
  const [a, b, c] = points;
  const [, hit, line, head, label] = element.children;
  const d = `M${a.x} ${a.y}Q${b.x} ${b.y} ${c.x} ${c.y}`;
  set(hit, { d });
  set(line, { d });
  set(head, { transform: `translate(${c.x} ${c.y}) rotate(${(Math.atan2(c.y - b.y, c.x - b.x) * 180) / Math.PI})` });
  const middle = along(points, 0.45);
  set(label, { x: middle.x, y: middle.y - 5 });
}

/** @param {Link} link */
function drawLink(link) {
  return svg(
    "g",
    { class: "wp-link", "data-style": link.style, "data-source": link.source, "data-target": link.target },
    svg("title", {}, `${link.source} to ${link.target}${link.label && `: ${link.label}`}`),
    svg("path", { class: "wp-hit" }),
    svg("path", { class: "wp-line" }),
    link.style === "inhibitor" ? svg("circle", { class: "wp-ring", cx: -5, r: 5 }) : svg("path", { class: "wp-head", d: "M1 0L-10 -5V5Z" }),
    svg("text", {}, shortened(link.label, 24)),
  );
}

/** The rectangle that holds the nodes and their links. @param {Diagram} diagram @param {number[]} margins Top, right, bottom, left. */
function bounds({ nodes, links }, [top, right, bottom, left]) {
  const named = new Map(nodes.map((node) => [node.name, node]));
  const points = nodes.flatMap(({ x, y, shape }) => {
    const [w, h] = HALF[shape];
    return [{ x: x - w - 12, y: y - h + 12 }, { x: x + w + 12, y: y + h + (INSIDE.has(shape) ? 0 : 16) }];
  });
  for (const link of links) {
    const [from, to] = [named.get(link.source), named.get(link.target)];
    if (from && to) points.push(along(curve(from, to, link.bend), 0.5));
  }
  const [xs, ys] = [points.map((point) => point.x), points.map((point) => point.y)];
  const [x, y] = [Math.min(...xs) - left, Math.min(...ys) - top];
  return points.length ? { x, y, width: Math.max(...xs) + right - x, height: Math.max(...ys) + bottom - y } : null;
}

/** A diagram on the page. It stays fitted to its frame until someone pans or zooms. */
export class Board {
  /** @type {Map<string, DrawnNode>} */ nodes = new Map();
  /** @type {DrawnLink[]} */ links = [];
  /** @type {Diagram} */ diagram = { nodes: [], links: [] };
  /** What is drawn over the nodes. */
  overlay = svg("g");
  fitted = true;
  /** The most that fitting enlarges the diagram. */
  largest = 1.25;
  margins = [40, 30, 40, 30];
  #drawn = "";
  #content = svg("g");
  #world = svg("g", {}, this.#content, this.overlay);
  #view = { x: 0, y: 0, scale: 1 };

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.element = svg("svg", { class: "wp-board", role: "group" }, this.#world);
    const resizing = new ResizeObserver(() => this.fitted && this.fit());
    resizing.observe(this.element);
    signal.addEventListener("abort", () => resizing.disconnect());
    this.element.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // The plain wheel scrolls the page.
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 200), event);
    }, { passive: false });
  }

  /** Returns whether anything has changed. @param {Diagram} diagram */
  draw(diagram) {
    const text = JSON.stringify(diagram);
    if (text === this.#drawn) return false;
    this.#drawn = text;
    this.diagram = JSON.parse(text);
    this.nodes = new Map(this.diagram.nodes.map((node) => [node.name, { node, element: drawNode(node), links: [] }]));
    this.links = this.diagram.links.flatMap((link) => {
      const [from, to] = [this.nodes.get(link.source), this.nodes.get(link.target)];
      if (!from || !to) return [];
      const drawn = { link, element: drawLink(link), from: from.node, to: to.node };
      from.links.push(drawn);
      to.links.push(drawn);
      route(drawn);
      return [drawn];
    });
    for (const { node, element } of this.nodes.values()) set(element, { transform: `translate(${node.x} ${node.y})` });
    this.#content.replaceChildren();
    for (const { element } of [...this.links, ...this.nodes.values()]) this.#content.append(element);
    if (this.fitted) this.fit();
    return true;
  }

  /** @param {DrawnNode} drawn @param {Point} to */
  move(drawn, { x, y }) {
    this.#drawn = "";
    Object.assign(drawn.node, { x, y });
    set(drawn.element, { transform: `translate(${x} ${y})` });
    drawn.links.forEach(route);
  }

  get bounds() {
    return bounds(this.diagram, this.margins);
  }

  fit() {
    const frame = this.element.getBoundingClientRect();
    const box = this.bounds ?? { x: 0, y: 0, width: frame.width, height: frame.height };
    if (!frame.width) return;
    const scale = clamp(Math.min(frame.width / box.width, frame.height / box.height), ZOOM[0], this.nodes.size > 2 ? this.largest : 1);
    this.#show((frame.width - scale * box.width) / 2 - scale * box.x, (frame.height - scale * box.height) / 2 - scale * box.y, scale);
    this.fitted = true;
  }

  /** Zooms about the pointer, or else the middle. @param {number} factor @param {MouseEvent} [at] */
  zoom(factor, at) {
    const frame = this.element.getBoundingClientRect();
    const [x, y] = at ? [at.clientX - frame.x, at.clientY - frame.y] : [frame.width / 2, frame.height / 2];
    const view = this.#view;
    const scale = clamp(view.scale * factor, ZOOM[0], ZOOM[1]);
    this.#show(x - ((x - view.x) * scale) / view.scale, y - ((y - view.y) * scale) / view.scale, scale);
  }

  /** Pans with the pointer. `clicked` is called if it is let go where it went down. @param {PointerEvent} down */
  pan(down, clicked = () => {}) {
    const { x, y, scale } = this.#view;
    let moved = false;
    drag(down, (event) => {
      const [dx, dy] = [event.clientX - down.clientX, event.clientY - down.clientY];
      moved ||= Math.hypot(dx, dy) > 3;
      if (moved) this.#show(x + dx, y + dy, scale);
    }, (cancelled) => moved || cancelled || clicked());
  }

  /** A place on the screen, in the diagram's coordinates. @param {{clientX: number, clientY: number}} at */
  point({ clientX, clientY }) {
    const [frame, view] = [this.element.getBoundingClientRect(), this.#view];
    return { x: (clientX - frame.x - view.x) / view.scale, y: (clientY - frame.y - view.y) / view.scale };
  }

  /** @param {number} x @param {number} y @param {number} scale */
  #show(x, y, scale) {
    this.fitted = false;
    this.#view = { x, y, scale };
    set(this.#world, { transform: `translate(${x} ${y}) scale(${scale})` });
    this.element.toggleAttribute("data-distant", scale < 0.3);
  }
}

/** @param {string} label @param {(event: MouseEvent) => void} press @param {string} [text] Shown in place of the label. */
export function button(label, press, text = label) {
  const element = html("button", { type: "button", class: "wp-tool", "aria-label": label, title: label }, text);
  element.addEventListener("click", press);
  return element;
}

/** @param {() => Board[]} boards */
export function zoomButtons(boards) {
  return html(
    "div",
    { class: "wp-zoom" },
    button("Zoom out", () => boards().forEach((board) => board.zoom(0.8)), "−"),
    button("Zoom in", () => boards().forEach((board) => board.zoom(1.25)), "+"),
    button("Fit", () => boards().forEach((board) => board.fit())),
  );
}
