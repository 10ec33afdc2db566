// The additive model, as dss.decision computes it: score = sum of weight × value. A test holds the two equal.
import { sum } from "./numbers.js";

/**
 * @typedef {object} Model
 * @property {string[]} options
 * @property {string[]} criteria
 * @property {number[]} swings
 * @property {number[][]} values By option, then criterion.
 * @property {boolean[]} ruled_out
 */

/** @typedef {{swing: number, below: number, above: number}} Change The options that lead either side of a swing. */

const TIE = 1e-9;

/** @type {(swings: number[]) => number[]} */
export function weightsOf(swings) {
  const total = sum(swings);
  return swings.map((swing) => swing / total);
}

/** @type {(values: number[], weights: number[]) => number} */
const weighted = (values, weights) => values.reduce((total, value, at) => total + value * weights[at], 0);

/**
 * Each option's score and rank, best first. Those ruled out come last, and ties share the better rank.
 * @param {Model} model
 */
export function ranked(model) {
  const weights = weightsOf(model.swings);
  const rows = model.values.map((values, option) => {
    return { option, score: weighted(values, weights), out: model.ruled_out[option], rank: 1 };
  });
  /** @type {(a: (typeof rows)[0], b: (typeof rows)[0]) => number} */
  const compare = (a, b) => Number(a.out) - Number(b.out) || (Math.abs(a.score - b.score) > TIE ? b.score - a.score : 0);
  rows.sort(compare);
  rows.forEach((row, at) => (row.rank = at && !compare(rows[at - 1], row) ? rows[at - 1].rank : at + 1));
  return rows;
}

/**
 * Where the leader changes as one swing goes from 0 to `most` and the others stay. Before scaling, each score is a
 * straight line in that swing, so these are the corners of the lines' upper envelope.
 * @param {Model} model
 * @param {number} criterion
 * @param {number} most
 * @returns {Change[]}
 */
export function leaderChanges(model, criterion, most) {
  const others = model.swings.with(criterion, 0);
  const none = model.ruled_out.every(Boolean);
  const lines = model.values
    .map((values, option) => ({ option, start: weighted(values, others), slope: values[criterion] }))
    .filter(({ option }) => none || !model.ruled_out[option]);
  const changes = [];
  let leader = lines.reduce((a, b) => (b.start > a.start + TIE || (b.start >= a.start - TIE && b.slope > a.slope) ? b : a));
  for (;;) {
    let [next, swing] = [leader, most];
    for (const line of lines) {
      if (line.slope <= leader.slope + TIE) continue;
      const crossing = (leader.start - line.start) / (line.slope - leader.slope);
      if (crossing < swing - TIE || (crossing <= swing + TIE && line.slope > next.slope)) [next, swing] = [line, crossing];
    }
    if (next === leader) return changes;
    changes.push({ swing, below: leader.option, above: next.option });
    leader = next;
  }
}
