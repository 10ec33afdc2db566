// The alternatives on a value curve: a colour for each option, a shape for each future, and names that do not overlap.
import { svg } from "./dom.js";

/** @typedef {{x: number, y: number, width: number, height: number}} Box */
/** @typedef {{x: number, y: number, name: string, colour: string, shape: number, title: string}} Mark In pixels. */

const SHAPES = [
  "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0", "M0-7.5L7.5 0L0 7.5L-7.5 0Z", "M-5.5-5.5h11v11h-11Z", "M0-7L7 6H-7Z",
  "M0 7L7-6H-7Z", "M-2-7h4v5h5v4H2v5h-4V2h-5v-4h5Z", "M-7 0L6-7V7Z", "M7 0L-6-7V7Z",
];
const [LETTER, LINE, LONGEST] = [6.6, 15, 34];

/** @type {(shape: number) => string} */
export const shapePath = (shape) => SHAPES[shape % SHAPES.length];

/** @type {(a: Box, b: Box) => boolean} */
const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/**
 * Marks are named in the order given, for as long as there is room. Those in one spot share a name.
 * @param {Mark[]} marks
 * @param {Box} frame
 * @param {{x: number, y: number}[]} clear Points that names keep off.
 */
export function drawMarks(marks, frame, clear) {
  const taken = [...marks, ...clear].map(({ x, y }) => ({ x: x - 6, y: y - 6, width: 12, height: 12 }));
  /** @type {Map<number, Mark[]>} */
  const spots = new Map();
  for (const mark of marks) spots.set(Math.round(mark.x / 3), [...(spots.get(Math.round(mark.x / 3)) ?? []), mark]);
  const labels = [...spots.values()].slice(0, 12).flatMap(([{ x, y, name }, ...rest]) => {
    const more = new Set(rest.map((mark) => mark.name).filter((other) => other !== name)).size;
    const text = `${name.length > LONGEST ? `${name.slice(0, LONGEST - 12)}…${name.slice(-11)}` : name}${more ? ` and ${more} more` : ""}`;
    const width = LETTER * text.length;
    const places = [14, 30, 46, 62].flatMap((gap) => [[8, -gap], [-8 - width, gap], [8, gap], [-8 - width, -gap]]);
    const box = places
      .map(([dx, dy]) => ({ x: x + dx, y: y + dy - LINE / 2, width, height: LINE }))
      .find((one) => {
        const inside = one.x > frame.x && one.x + width < frame.x + frame.width && one.y > frame.y && one.y + LINE < frame.y + frame.height;
        return inside && !taken.some((other) => overlap(one, other));
      });
    if (!box) return [];
    taken.push(box);
    const [right, middle] = [box.x > x, box.y + LINE / 2];
    const near = right ? box.x : box.x + width;
    return [
      svg("path", { class: "wp-leader", d: `M${x} ${y}L${near} ${middle}` }),
      svg("text", { x: near + (right ? 2 : -2), y: middle + 4, "text-anchor": right ? "start" : "end" }, text),
    ];
  });
  const dots = marks.toReversed().map(({ x, y, colour, shape, title }) => {
    return svg("path", { class: "wp-mark", d: shapePath(shape), fill: colour, transform: `translate(${x} ${y})` }, svg("title", {}, title));
  });
  return [...labels, ...dots];
}
