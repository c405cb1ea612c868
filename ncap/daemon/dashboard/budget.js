import { figure, short, withUnit } from "./figures.js";
import { byId, fill, make } from "./page.js";

const mostRows = 12;

/**
 * @param {string} label
 * @param {string} component
 * @param {number} share
 * @param {number} largest the share of a full bar
 * @returns {HTMLElement}
 */
function rowOf(label, component, share, largest) {
  // A correlation can make a leaf lower the variance.
  const bar = make("div", share < 0 ? "bar lowers" : "bar");
  bar.style.width = `${Math.min(100, (100 * Math.abs(share)) / largest)}%`;
  const shown = Math.abs(share) < 0.0005 ? 0 : 100 * share;
  return make("tr", "", make("th", "", label, bar), make("td", "number", component),
    make("td", "number", `${shown.toFixed(1).replace("-", "−")}\u00a0%`));
}

/**
 * @param {Result} result
 * @returns {string}
 */
function summaryOf(result) {
  if (result.text === null) {
    return `There is none, as the result is ${result.status}.`;
  }
  const dof = result.dof === null ? "∞" : short(result.dof, 3);
  return `u = ${withUnit(figure(result.u, 2), result.unit)}, degrees of freedom ${dof}, ` +
    `worst case ±${withUnit(figure(result.worst_case, 3), result.unit)}`;
}

/** @param {Result} result */
export function showBudget(result) {
  const { budget, unit } = result;
  const largest = budget.reduce((most, entry) => Math.max(most, Math.abs(entry.share)), 1);
  const rows = budget.slice(0, mostRows).map(
    (entry) => rowOf(entry.label, figure(entry.component, 3), entry.share, largest));
  const rest = budget.slice(mostRows);
  if (rest.length > 0) {
    rows.push(rowOf(`${rest.length} more`, "", rest.reduce((sum, entry) => sum + entry.share, 0), largest));
  }
  fill(byId("budget-title"), [`Budget of ${result.name}`]);
  fill(byId("summary"), [summaryOf(result)]);
  fill(byId("component-heading"), [unit === "" ? "Component" : `Component [${unit}]`]);
  fill(byId("budget"), rows);
  byId("budget-table").hidden = rows.length === 0;
  fill(byId("warnings"), result.warnings.map((warning) => make("li", "notice doubt", warning.message)));
}
