import { badge, byId, fill, make } from "./page.js";

const levelsOpen = 3;

/**
 * A branch is built when it is opened, since shared subtrees can have very many paths.
 * @param {Tree} tree
 * @param {number} index
 * @param {number} level
 * @returns {HTMLElement}
 */
function branchOf(tree, index, level) {
  const node = tree.nodes[index];
  const label = node.shared && level > 0 ? [node.text, badge("shared")] : [node.text];
  if (node.children.length === 0) {
    return make("li", "", ...label);
  }
  const branches = make("ul", "");
  const details = /** @type {HTMLDetailsElement} */ (make("details", "", make("summary", "", ...label), branches));
  details.addEventListener("toggle", () => {
    fill(branches, node.children.map((child) => branchOf(tree, child, level + 1)));
  }, { once: true });
  details.open = level === 0 || (level < levelsOpen && node.children.length < 20);
  return make("li", "", details);
}

/**
 * @param {Tree} tree
 * @param {string} name of a result
 */
export function showTree(tree, name) {
  const roots = tree.results.filter((index) => tree.nodes[index].name === name);
  fill(byId("tree-title"), [`Tree of ${name}`]);
  byId("tree").replaceChildren(...roots.map((index) => branchOf(tree, index, 0)));
}
