// What moving a handle does to a value function.
import { clamp } from "./dom.js";
import { snapped } from "./numbers.js";
import { halfway } from "./value-function.js";

/** @typedef {import("./value-function.js").ValueFunction} ValueFunction */

/**
 * The function with one handle moved as near to (level, value) as it may go. A point stays between its neighbours,
 * an end stays on its side of the other, and the middle handle bends the curve to pass through it.
 * @param {ValueFunction} shape
 * @param {number} handle
 * @param {[number, number]} to
 * @param {number} step Levels are multiples of it.
 * @returns {ValueFunction}
 */
export function withHandle(shape, handle, [level, value], step) {
  const x = level === ("points" in shape ? shape.points[handle][0] : NaN) ? level : snapped(level, step);
  if ("points" in shape) {
    const [left, right] = [shape.points[handle - 1]?.[0] ?? -Infinity, shape.points[handle + 1]?.[0] ?? Infinity];
    const inside = clamp(x, snapped(left + step, step), snapped(right - step, step));
    const at = x > left && x < right ? x : inside > left && inside < right ? inside : shape.points[handle][0];
    return { points: shape.points.with(handle, [at, Math.round(clamp(value, 0, 100))]) };
  }
  const span = shape.best - shape.worst;
  if (handle === 1) {
    const middle = halfway(clamp((level - shape.worst) / span, 0.01, 0.99), clamp(value / 100, 0.01, 0.99));
    const fine = Math.min(step, 10 ** Math.floor(Math.log10(Math.abs(span) / 100)));
    return { ...shape, midvalue: snapped(shape.worst + clamp(middle, 0.02, 0.98) * span, fine) };
  }
  const [other, side] = handle ? [shape.worst, Math.sign(span)] : [shape.best, -Math.sign(span)];
  const end = (x - other) * side >= step ? x : snapped(other + 2 * side * step, step);
  const [worst, best] = handle ? [other, end] : [end, other];
  const share = shape.midvalue === null ? null : (shape.midvalue - shape.worst) / span;
  return { worst, best, midvalue: share === null ? null : snapped(worst + share * (best - worst), step / 100) };
}
