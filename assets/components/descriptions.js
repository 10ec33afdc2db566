// Shows an option's description when the pointer rests on its name: in a sentence, a table, a list or a chart.
import { clamp, html } from "./dom.js";

const WORD = /[\p{L}\p{N}]/u;

/** @type {(box: DOMRect, event: PointerEvent) => boolean} */
const holds = (box, { clientX: x, clientY: y }) => x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;

/**
 * The longest of `names` that is written under the pointer.
 * @param {PointerEvent} event
 * @param {string[]} names Longest first.
 */
function nameUnder(event, names) {
  if (!(event.target instanceof Element)) return undefined;
  // A chart's labels take no pointer events, and may be wrapped.
  const labels = event.target.closest(".js-plotly-plot")?.querySelectorAll("text[data-unformatted]") ?? [];
  const label = [...labels].find((text) => holds(text.getBoundingClientRect(), event));
  if (label) return names.find((name) => name.replaceAll(" ", "") === label.textContent?.replaceAll(" ", ""));
  for (const node of event.target.childNodes) {
    const text = node instanceof Text ? node.data : "";
    for (const name of text ? names : []) {
      for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
        if (WORD.test(`${text[at - 1] ?? ""}${text[at + name.length] ?? ""}`)) continue;
        const range = new Range();
        range.setStart(node, at);
        range.setEnd(node, at + name.length);
        if ([...range.getClientRects()].some((box) => holds(box, event))) return name;
      }
    }
  }
  return undefined;
}

/**
 * @param {AbortSignal} signal
 * @returns {(descriptions: [string, string][]) => void} Takes each option's name and description.
 */
export function describeOptions(signal) {
  const tip = document.body.appendChild(html("div", { class: "wp-description", role: "tooltip", hidden: "" }));
  /** @type {Map<string, string>} */
  let known = new Map();
  const hide = () => (tip.hidden = true);
  const follow = (/** @type {PointerEvent} */ event) => {
    const name = event.buttons ? undefined : nameUnder(event, [...known.keys()]);
    tip.hidden = name === undefined;
    if (name === undefined) return;
    tip.replaceChildren(html("strong", {}, name), known.get(name) ?? "");
    tip.style.left = `${clamp(event.clientX + 12, 8, innerWidth - tip.offsetWidth - 8)}px`;
    tip.style.top = `${event.clientY + (event.clientY + tip.offsetHeight + 24 > innerHeight ? -tip.offsetHeight - 12 : 18)}px`;
  };
  addEventListener("pointermove", follow, { signal });
  addEventListener("pointerup", (event) => (event.pointerType === "touch" ? follow(event) : hide()), { signal });
  for (const kind of ["scroll", "keydown"]) addEventListener(kind, hide, { signal, capture: true });
  signal.addEventListener("abort", () => tip.remove());
  return (descriptions) => {
    known = new Map(descriptions.toSorted((a, b) => b[0].length - a[0].length));
  };
}
