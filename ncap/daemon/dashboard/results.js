import { percent, plusMinus } from "./figures.js";
import { badge, byId, fill, make } from "./page.js";

const mostCards = 48;
const fewestToFilter = 9;

/** @type {Map<string, HTMLElement>} */
let cards = new Map();

/**
 * @param {Result} result
 * @returns {HTMLElement[]}
 */
function contentOf(result) {
  const heading = make("span", "heading", make("span", "name", result.name), badge(result.status));
  if (result.conformity) {
    heading.append(badge(result.conformity.decision));
  }
  const lines = [heading, make("span", "value", result.text === null ? "no value" : plusMinus(result))];
  if (result.text !== null) {
    lines.push(make("span", "quiet", `k = ${result.k.toFixed(2)}, ${percent(result.probability)}`));
  }
  if (result.reason) {
    lines.push(make("span", "quiet", result.reason));
  }
  if (result.conformity && result.conformity.reason) {
    lines.push(make("span", "quiet", `a warning blocks the verdict: ${result.conformity.reason.replace(/_/g, " ")}`));
  }
  const codes = new Set(result.warnings.map((warning) => warning.code.replace(/_/g, " ")));
  if (codes.size > 0) {
    lines.push(make("span", "heading", ...[...codes].map((code) => badge("warning", code))));
  }
  return lines;
}

/**
 * Cards are kept from one sample to the next, so that the keyboard's focus stays on them.
 * @param {Result[]} results
 * @param {string} chosen
 * @param {(name: string) => void} choose
 */
export function showResults(results, chosen, choose) {
  const filter = /** @type {HTMLInputElement} */ (byId("filter"));
  filter.hidden = results.length < fewestToFilter && filter.value === "";
  const matching = results.filter((one) => one.name.toLowerCase().includes(filter.value.toLowerCase()));
  if (matching.length > mostCards) {
    matching.sort((a, b) => Number(a.status === "good") - Number(b.status === "good"));
  }
  const earlier = cards;
  cards = new Map();
  for (const result of matching.slice(0, mostCards)) {
    const card = earlier.get(result.name) || make("button", "result");
    card.onclick = () => choose(result.name);
    card.setAttribute("aria-pressed", String(result.name === chosen));
    fill(card, contentOf(result));
    cards.set(result.name, card);
  }
  const list = byId("results");
  const wanted = [...cards.values()];
  if (list.children.length !== wanted.length || wanted.some((card, i) => list.children[i] !== card)) {
    const focused = /** @type {HTMLElement} */ (document.activeElement);
    list.replaceChildren(...wanted);
    focused.focus({ preventScroll: true });
  }
  const more = matching.length - cards.size;
  fill(byId("more-results"), more > 0 ? [`${more} more; those that are not good come first.`] : []);
}
