// Value functions, as dss.decision.scales computes them. A test holds the two equal.
import { clamp } from "./dom.js";

/**
 * Either points joined by straight lines, or a line or an exponential curve from `worst` to `best`.
 * @typedef {{points: [number, number][]}} Points In order of level.
 * @typedef {{worst: number, best: number, midvalue: number | null}} Ends
 * @typedef {Points | Ends} ValueFunction
 */

/** @type {(c: number, z: number) => number} */
const exponential = (c, z) => (c < 0 ? 1 - exponential(-c, 1 - z) : c < 1e-9 ? z : Math.expm1(-c * z) / Math.expm1(-c));

/**
 * The c for which (1 - e^(-cz)) / (1 - e^(-c)) passes through (z, share), by bisection on asinh(c).
 * @param {number} z
 * @param {number} share
 */
function curvature(z, share) {
  let [low, high] = [-30, 30];
  while (high - low > 1e-13) {
    const middle = (low + high) / 2;
    if (exponential(Math.sinh(middle), z) < share) low = middle;
    else high = middle;
  }
  return Math.sinh(high);
}

/**
 * Where the exponential curve through (z, share) is one half. All three run from 0 to 1.
 * @param {number} z
 * @param {number} share
 */
export function halfway(z, share) {
  const c = curvature(z, share);
  const middle = Math.abs(c) < 1e-9 ? 0.5 : -Math.log1p(Math.expm1(-Math.abs(c)) / 2) / Math.abs(c);
  return c < 0 ? 1 - middle : middle;
}

/**
 * @param {ValueFunction} shape
 * @returns {(level: number) => number} The value, from 0 to 100. It is flat beyond the ends.
 */
export function valueOf(shape) {
  if ("points" in shape) {
    const { points } = shape;
    return (level) => {
      const next = points.findIndex(([x]) => x >= level);
      if (next <= 0) return points[next ? points.length - 1 : 0][1];
      const [[x0, y0], [x1, y1]] = [points[next - 1], points[next]];
      return y0 + ((y1 - y0) * (level - x0)) / (x1 - x0);
    };
  }
  const position = (/** @type {number} */ level) => clamp((level - shape.worst) / (shape.best - shape.worst), 0, 1);
  const c = shape.midvalue === null ? 0 : curvature(position(shape.midvalue), 0.5);
  return (level) => 100 * exponential(c, position(level));
}

/** @type {(shape: ValueFunction) => [number, number][]} The points by which it is dragged. */
export function handlesOf(shape) {
  if ("points" in shape) return shape.points;
  return [[shape.worst, 0], [shape.midvalue ?? (shape.worst + shape.best) / 2, 50], [shape.best, 100]];
}
