// How numbers and times read. As in GUM 7.2.6, U has two digits, and the value ends at its last.

/**
 * @param {number} x
 * @param {number} digits
 * @returns {number} the power of ten of its first digit, once it is rounded to that many
 */
function firstPlace(x, digits) {
  return Number(x.toExponential(digits - 1).split("e")[1]);
}

/**
 * @param {number} x
 * @param {number} place
 * @returns {string}
 */
function roundedTo(x, place) {
  const text = place <= 0 ? x.toFixed(Math.min(-place, 100)) : String(Math.round(x / 10 ** place) * 10 ** place);
  return (Number(text) === 0 ? text.replace("-", "") : text).replace("-", "−");
}

/**
 * @param {number} x
 * @param {number} digits
 * @returns {string}
 */
export function figure(x, digits) {
  const first = firstPlace(x, digits);
  return x !== 0 && (first < -5 || first > 6)
    ? x.toExponential(digits - 1).replace("+", "").replace(/^-/, "−")
    : roundedTo(x, first - digits + 1);
}

/**
 * @param {number} x
 * @param {number} digits
 * @returns {string} with no more than those digits
 */
export function short(x, digits) {
  return String(Number(x.toPrecision(digits))).replace(/^-/, "−");
}

/**
 * @param {string} number
 * @param {string} unit
 * @returns {string}
 */
export function withUnit(number, unit) {
  return unit === "" ? number : `${number}\u00a0${unit}`;
}

/**
 * @param {Pick<Result, "value" | "expanded" | "unit">} result one that has a value
 * @returns {string} such as "245.18 ± 0.22 mW"
 */
export function plusMinus({ value, expanded, unit }) {
  if (expanded === 0) {
    return withUnit(short(value, 15), unit);
  }
  const place = firstPlace(expanded, 2) - 1;
  const first = firstPlace(Math.max(Math.abs(value), expanded), 15);
  if (first >= -5 && place <= 2) {
    return withUnit(`${roundedTo(value, place)} ±\u00a0${roundedTo(expanded, place)}`, unit);
  }
  /** @param {number} x */
  const scaled = (x) => roundedTo(x / 10 ** first, place - first);
  return withUnit(`(${scaled(value)} ±\u00a0${scaled(expanded)})e${first}`, unit);
}

/**
 * @param {number} fraction
 * @returns {string}
 */
export function percent(fraction) {
  return `${short(100 * fraction, 4)}\u00a0%`;
}

/**
 * @param {string | number} time
 * @returns {string} in the viewer's zone
 */
export function clock(time) {
  return new Date(time).toLocaleTimeString("en-GB");
}
