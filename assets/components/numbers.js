// Numbers as people read them.

/** @type {(value: number, digits?: number) => string} */
export const shown = (value, digits = 4) => String(Number(value.toPrecision(digits))).replace(/^-?\d{4,}/, (whole) => Number(whole).toLocaleString("en"));

/** @type {(share: number) => string} */
export const percent = (share) => `${Math.round(100 * share)}%`;

/** @type {(value: number, step: number) => number} */
export const snapped = (value, step) => Number((Math.round(value / step) * step).toPrecision(12));

/** @type {(values: number[]) => number} */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/**
 * The 1, 2 or 5 times a power of ten that cuts `span` into at least `steps`.
 * @param {number} span
 * @param {number} steps
 */
export function roundStep(span, steps) {
  const power = 10 ** Math.floor(Math.log10(span / steps));
  return power * ([5, 2].find((factor) => power * factor <= span / steps) ?? 1);
}
