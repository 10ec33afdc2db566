// Bars of scores that stay on the page and slide to their new lengths and places. Text is only ever set as text.
const add = (parent, kind) => parent.appendChild(Object.assign(document.createElement("div"), { className: kind }));
const part = (parent, kind) => parent.querySelector(`:scope > .${kind}`) ?? add(parent, kind);

function fill(parent, kind, items, draw) {
  while (parent.children.length > items.length) parent.lastChild.remove();
  items.forEach((item, at) => draw(parent.children[at] ?? add(parent, kind), item));
}

function drawRow(element, row, series) {
  element.name = row.name;
  element.classList.toggle("wp-out", row.ruled_out);
  part(element, "wp-bar-name").textContent = row.name;
  const track = part(element, "wp-track");
  const stack = part(track, "wp-stack");
  stack.style.width = `${row.score}%`;
  fill(stack, "wp-part", row.points.map((points, at) => [points, series[at]]), (piece, [points, one]) => {
    Object.assign(piece.style, { flexGrow: 1000 * points, background: one?.colour ?? row.colour });
    piece.title = one ? `${one.name}: ${points.toFixed(1)} points` : "";
  });
  part(track, "wp-total").textContent = row.label;
}

export default function ({ data, parentElement }) {
  const root = part(parentElement, "wp-bars");
  fill(part(root, "wp-legend"), "wp-key", data.series, (key, one) => {
    key.textContent = one.name;
    key.dataset.weight = one.weight;
    key.style.setProperty("--colour", one.colour);
  });
  const rows = part(root, "wp-rows");
  const known = new Map([...rows.children].map((row) => [row.name, [row, row.offsetTop]]));
  const names = new Set(data.rows.map((row) => row.name));
  known.forEach(([row], name) => names.has(name) || row.remove());
  data.rows.forEach((row, at) => {
    const element = known.get(row.name)?.[0] ?? add(rows, "wp-bar");
    if (rows.children[at] !== element) rows.insertBefore(element, rows.children[at]);
    drawRow(element, row, data.series);
  });
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  for (const [row, top] of known.values()) {
    const moved = top - row.offsetTop;
    if (moved && row.isConnected) row.animate({ translate: [`0 ${moved}px`, "0 0"] }, { duration: 350, easing: "ease-out" });
  }
}
