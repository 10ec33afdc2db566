// What is being dragged, shared between the components of a page until the server has answered.

/** @typedef {import("./additive.js").Model} Model */

/**
 * @typedef {object} Preview
 * @property {Map<string, number>} [swings] By criterion.
 * @property {{criterion: string, values: Map<string, number>}} [curve] One criterion's values, by option.
 */

const changes = new EventTarget();
/** @type {Preview | null} */
let current = null;

/**
 * Shows a preview in every component that follows them, or ends it. The style sheet dims the words and tables that
 * it makes out of date.
 * @param {Preview | null} preview
 */
export function showPreview(preview) {
  if (!preview && !current) return;
  current = preview;
  document.body.classList.toggle("wp-previewing", preview !== null);
  changes.dispatchEvent(new Event("change"));
}

/** @type {(redraw: () => void, signal: AbortSignal) => void} */
export const followPreview = (redraw, signal) => changes.addEventListener("change", redraw, { signal });

/**
 * The model as the preview would have it, or null if there is no preview.
 * @template {Model} M
 * @param {M} model
 * @returns {M | null}
 */
export function previewed(model) {
  if (!current) return null;
  const { swings, curve } = current;
  const at = curve ? model.criteria.indexOf(curve.criterion) : -1;
  const bent = (/** @type {number[]} */ row, /** @type {number} */ option) =>
    row.with(at, curve?.values.get(model.options[option]) ?? row[at]);
  return {
    ...model,
    swings: model.swings.map((swing, c) => swings?.get(model.criteria[c]) ?? swing),
    values: at < 0 ? model.values : model.values.map(bent),
  };
}
