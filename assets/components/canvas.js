// Edits a diagram: add, connect, move, select and delete. The server makes each change, and sends the result back.
import { Board, HALF, button, outline, zoomButtons } from "./diagram.js";
import { drag, html, set, svg } from "./dom.js";
import { component } from "./host.js";

/**
 * @typedef {import("./diagram.js").Point} Point
 * @typedef {import("./diagram.js").DrawnNode} DrawnNode
 * @typedef {{name: string, shape: import("./diagram.js").Shape, colour: string}} Kind
 * @typedef {{node?: string | null, link?: string[] | null}} Selection A link is its source, target and style.
 * @typedef {object} Data
 * @property {import("./diagram.js").Diagram} diagram
 * @property {Kind[]} kinds What can be added. With none, nodes can only be clicked.
 * @property {Selection} selected
 * @property {boolean} undoable
 * @property {number} study Changes when another study is opened.
 */

const GRID = 10;
const CONNECT = "Connect";
/** @type {Record<string, number[] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const snapped = (/** @type {Point} */ { x, y }) => ({ x: GRID * Math.round(x / GRID), y: GRID * Math.round(y / GRID) });

export default component(({ root, send, signal }) => {
  const board = new Board(signal);
  const palette = html("span", { class: "wp-palette" });
  const hint = html("p", { class: "wp-hint", role: "status" });
  const band = svg("line", { class: "wp-band", visibility: "hidden" });
  /** @type {Selection} */ let selected = {};
  /** @type {Data | undefined} */ let data;
  /** The kind that a click adds, or CONNECT, or nothing. */
  let tool = "";
  let origin = "";
  let dragging = false;
  let nudged = 0;

  const connect = button(CONNECT, () => choose(tool === CONNECT ? "" : CONNECT));
  const remove = button("Delete", () => change("delete", selected));
  const undo = button("Undo the last change", () => send("undo", {}), "Undo");
  const refit = (/** @type {string} */ kind) => () => {
    board.fit();
    send(kind, {});
  };
  const [layOut, clear] = [button("Lay out", refit("lay_out")), button("Clear", refit("clear"))];
  const tools = html("div", { class: "wp-tools", role: "toolbar", "aria-label": "Drawing tools" }, palette, connect, remove, undo, layOut, clear);
  root.className = "wp-canvas";
  root.append(tools, html("div", { class: "wp-frame" }, board.element, zoomButtons(() => [board])), hint);
  set(board.element, { tabindex: -1, "aria-label": "The drawing" });
  board.overlay.append(band);

  /** The view holds still from the first change on. @param {string} kind @param {object} payload */
  function change(kind, payload) {
    board.fitted = false;
    send(kind, payload);
  }

  function choose(/** @type {string} */ chosen, from = "") {
    [tool, origin] = [chosen, from];
    showState();
  }

  function select(/** @type {Selection} */ selection) {
    selected = selection;
    showState();
    send("select", selection);
  }

  function showState() {
    for (const [name, { element }] of board.nodes) set(element, { "aria-pressed": name === (origin || selected.node) });
    const chosen = JSON.stringify(selected.link);
    for (const { link, element } of board.links) {
      set(element, { "aria-pressed": JSON.stringify([link.source, link.target, link.style]) === chosen });
    }
    for (const each of [...palette.children, connect]) set(each, { "aria-pressed": each.textContent === tool });
    root.dataset.tool = tool;
    remove.disabled = !selected.node && !selected.link;
    layOut.disabled = clear.disabled = !board.nodes.size;
    if (tool === CONNECT) hint.textContent = origin ? `Now click where ${origin} leads.` : "Click where a link starts. Escape ends connecting.";
    else if (tool) hint.textContent = `Click where the ${tool.toLowerCase()} goes.`;
    else if (!board.nodes.size) hint.textContent = "The drawing is empty. Drag a part onto it from the row above.";
    else hint.textContent = "Click to edit, drag to move, or drag a node's dot to connect. Ctrl and the wheel zoom.";
  }

  /** @param {string} kind @param {Point} at */
  function add(kind, at) {
    choose("");
    change("add", { kind, ...snapped(at) });
  }

  /** A button that is dragged onto the drawing, or clicked and then placed. The keyboard adds at once. @param {Kind} kind */
  function kindButton({ name, shape, colour }) {
    const element = button(`Add ${name.toLowerCase()}`, (event) => {
      if (event.detail) return;
      const last = board.diagram.nodes.reduce((a, b) => (b.x > a.x ? b : a), board.diagram.nodes[0]);
      add(name, last ? { x: last.x + HALF[last.shape][0] + HALF[shape][0] + 80, y: last.y } : { x: 100, y: 100 });
      board.fitted = true;
    }, name);
    const [w, h] = HALF[shape];
    const sample = () => svg("g", { class: "wp-node", style: colour ? `--colour: ${colour}` : null }, outline(shape));
    element.prepend(svg("svg", { viewBox: `${-w - 4} ${-h - 4} ${2 * w + 8} ${2 * h + 8}`, "aria-hidden": true }, sample()));
    element.addEventListener("pointerdown", (down) => {
      const ghost = set(sample(), { opacity: 0.6, "pointer-events": "none" });
      /** @type {Point | null} */ let at = null;
      element.focus();
      drag(down, (event) => {
        at = board.element.contains(document.elementFromPoint(event.clientX, event.clientY)) ? board.point(event) : null;
        if (at) board.overlay.append(set(ghost, { transform: `translate(${at.x} ${at.y})` }));
        else ghost.remove();
      }, (cancelled) => {
        ghost.remove();
        if (at && !cancelled) add(name, at);
        else choose(cancelled || tool === name ? "" : name);
      });
    });
    return element;
  }

  const nodeAt = (/** @type {EventTarget | null} */ target) =>
    target instanceof Element ? board.nodes.get(target.closest(".wp-node")?.getAttribute("data-name") ?? "") : undefined;

  /** What a click or Enter does to a node. @param {string} name */
  function press(name) {
    if (tool !== CONNECT) return select({ node: name });
    if (origin) change("connect", { source: origin, target: name });
    choose(CONNECT, origin ? "" : name);
  }

  /** @param {EventTarget | null} target */
  function linkAt(target) {
    const found = board.links.find(({ element }) => target instanceof Element && element.contains(target))?.link;
    return found && data?.kinds.length ? { link: [found.source, found.target, found.style] } : undefined;
  }

  /** Follows a drag from a node. One that goes nowhere is a click.
   * @param {PointerEvent} down @param {DrawnNode} drawn
   * @param {(at: Point, event: PointerEvent) => void} move @param {(cancelled: boolean) => void} end */
  function dragFrom(down, drawn, move, end) {
    let moved = false;
    dragging = true;
    drag(down, (event) => {
      moved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > 3;
      if (moved) move(board.point(event), event);
    }, (cancelled) => {
      dragging = false;
      if (moved) end(cancelled);
      else if (!cancelled) press(drawn.node.name);
      if (cancelled && data) draw(data);
    });
  }

  /** @param {PointerEvent} down @param {DrawnNode} drawn */
  function dragLink(down, drawn) {
    /** @type {DrawnNode | undefined} */ let over;
    dragFrom(down, drawn, (at, event) => {
      over?.element.removeAttribute("data-over");
      over = nodeAt(document.elementFromPoint(event.clientX, event.clientY));
      if (over === drawn) over = undefined;
      over?.element.setAttribute("data-over", "");
      set(band, { x1: drawn.node.x, y1: drawn.node.y, x2: at.x, y2: at.y, visibility: null });
    }, (cancelled) => {
      set(band, { visibility: "hidden" });
      over?.element.removeAttribute("data-over");
      if (over && !cancelled) change("connect", { source: drawn.node.name, target: over.node.name });
    });
  }

  /** @param {PointerEvent} down @param {DrawnNode} drawn */
  function dragNode(down, drawn) {
    const [grip, { name, x, y }] = [board.point(down), drawn.node];
    dragFrom(
      down,
      drawn,
      (at) => board.move(drawn, snapped({ x: x + at.x - grip.x, y: y + at.y - grip.y })),
      (cancelled) => cancelled || change("move", { node: name, x: drawn.node.x, y: drawn.node.y }),
    );
  }

  board.element.addEventListener("pointerdown", (down) => {
    if (down.button) return;
    const [drawn, link] = [nodeAt(down.target), linkAt(down.target)];
    (drawn?.element ?? board.element).focus({ preventScroll: true });
    if (!data?.kinds.length) board.pan(down, () => drawn && send("select", { node: drawn.node.name }));
    else if (tool && tool !== CONNECT) board.pan(down, () => add(tool, board.point(down)));
    else if (!drawn) board.pan(down, () => (tool ? choose("") : select(link ?? {})));
    else if (tool || (down.target instanceof Element && down.target.matches(".wp-handle"))) dragLink(down, drawn);
    else dragNode(down, drawn);
  });

  /** Several presses of the arrow keys are saved as one move. @param {DrawnNode} drawn @param {number[]} by */
  function nudge(drawn, [dx, dy]) {
    const { name, x, y } = drawn.node;
    const to = { x: x + GRID * dx, y: y + GRID * dy };
    board.move(drawn, to);
    if (dragging) clearTimeout(nudged);
    dragging = true;
    nudged = setTimeout(() => {
      dragging = false;
      change("move", { node: name, ...to });
    }, 400);
  }

  root.addEventListener("keydown", (event) => {
    const [drawn, link, arrow] = [nodeAt(event.target), linkAt(event.target), ARROWS[event.key]];
    if ((event.key === "Enter" || event.key === " ") && drawn) press(drawn.node.name);
    else if (!data?.kinds.length) return;
    else if ((event.key === "Enter" || event.key === " ") && link) select(link);
    else if (event.key === "Escape") choose("");
    else if (event.key === "Delete" || event.key === "Backspace") remove.click();
    else if (event.key === "z" && (event.ctrlKey || event.metaKey)) undo.click();
    else if (arrow && drawn) nudge(drawn, arrow);
    else return;
    event.preventDefault();
  });

  /** @param {Data} given */
  function draw(given) {
    if (given.study !== data?.study) board.fitted = true;
    if (JSON.stringify(given.kinds) !== JSON.stringify(data?.kinds)) palette.replaceChildren(...given.kinds.map(kindButton));
    data = given;
    if (dragging) return;
    const focused = board.element.contains(document.activeElement) && (nodeAt(document.activeElement)?.node.name ?? "");
    if (board.draw(given.diagram)) {
      for (const { node, element } of board.nodes.values()) {
        set(element, { tabindex: 0, role: "button" });
        if (given.kinds.length) element.append(svg("circle", { class: "wp-handle", cx: HALF[node.shape][0] + 8, r: 7 }));
      }
      for (const { element } of given.kinds.length ? board.links : []) set(element, { tabindex: 0, role: "button" });
      if (focused !== false) (board.nodes.get(focused)?.element ?? board.element).focus({ preventScroll: true });
    }
    selected = given.selected;
    undo.disabled = !given.undoable;
    tools.hidden = hint.hidden = !given.kinds.length;
    showState();
  }
  return draw;
});
