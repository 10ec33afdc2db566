// A list whose order is changed by dragging its rows, or with their buttons.
import { clamp, drag, fill, html, set, write } from "./dom.js";
import { component } from "./host.js";

/** @typedef {{name: string, detail: string, colour: string}} Item */

export default component(({ root, send }) => {
  const list = root.appendChild(html("ol", { class: "wp-order" }));
  /** @type {Item[]} */
  let items = [];
  let dragging = false;

  /** @type {(from: number, to: number) => void} */
  function move(from, to) {
    if (to === from || !items[to]) return;
    items = items.toSpliced(from, 1).toSpliced(to, 0, items[from]);
    draw();
    send("order", { names: items.map(({ name }) => name) });
  }

  /** @type {(down: PointerEvent, from: number) => void} */
  function lift(down, from) {
    const rows = [...list.querySelectorAll("li")];
    const boxes = rows.map((row) => row.getBoundingClientRect());
    const pitch = boxes[from].height + (rows.length > 1 ? boxes[1].top - boxes[0].bottom : 0);
    const start = list.getBoundingClientRect().top;
    let to = from;
    dragging = true;
    rows[from].classList.add("wp-lifted");
    const follow = (/** @type {PointerEvent} */ event) => {
      const scrolled = start - list.getBoundingClientRect().top;
      const by = clamp(event.clientY - down.clientY + scrolled, start - boxes[from].top, boxes[rows.length - 1].bottom - boxes[from].bottom);
      const edge = by < 0 ? boxes[from].top + by : boxes[from].bottom + by;
      to = boxes.filter((box, at) => at !== from && box.top + box.height / 2 < edge).length;
      rows.forEach((row, at) => {
        const aside = at > from && at <= to ? -1 : at < from && at >= to ? 1 : 0;
        row.style.translate = `0 ${at === from ? by : aside * pitch}px`;
        write(row.children[0], String((at === from ? to : at + aside) + 1));
      });
    };
    drag(down, follow, (cancelled) => {
      dragging = false;
      for (const row of rows) set(row, { style: null, class: null });
      draw();
      if (!cancelled) move(from, to);
    });
  }

  /** @param {number} at */
  function newRow(at) {
    const buttons = [-1, 1].map((step, which) => {
      const button = html("button", { type: "button" }, step < 0 ? "↑" : "↓");
      button.addEventListener("click", () => {
        move(at, at + step);
        list.children[at + step]?.querySelectorAll("button")[which].focus();
      });
      return button;
    });
    const text = html("span", {}, html("strong"), " ", html("span"));
    const row = html("li", {}, html("b"), text, ...buttons);
    row.addEventListener("pointerdown", (event) => event.target instanceof HTMLButtonElement || lift(event, at));
    return row;
  }

  function draw() {
    fill(list, items, newRow, (row, { name, detail, colour }, at) => {
      const [place, text, up, down] = row.children;
      set(place, { style: `border-color: ${colour}` });
      write(place, String(at + 1));
      write(text.children[0], name);
      write(text.children[1], detail);
      set(up, { "aria-label": `Move ${name} up`, "aria-disabled": at === 0 });
      set(down, { "aria-label": `Move ${name} down`, "aria-disabled": at === items.length - 1 });
    });
  }

  return (/** @type {Item[]} */ given) => {
    if (dragging) return;
    items = given;
    draw();
  };
});
