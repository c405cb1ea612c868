// Builds the page from nodes. Text never passes through markup, so a name stays a name.

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
export function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  element.className = classes;
  element.append(...children);
  return element;
}

/**
 * Leaves an element alone if it would read the same, so that a selection in it lasts.
 * @param {HTMLElement} element
 * @param {(Node | string)[]} children
 */
export function fill(element, children) {
  const draft = /** @type {HTMLElement} */ (element.cloneNode(false));
  draft.append(...children);
  if (!draft.isEqualNode(element)) {
    element.replaceChildren(...draft.childNodes);
  }
}

/** A sign goes with each colour, for those who cannot tell the colours apart. */
const signs = { good: "✓ ", doubt: "! ", bad: "✕ ", plain: "" };

/** @type {Record<string, keyof signs>} */
const moods = {
  good: "good", ok: "good", pass: "good", serving: "good",
  out_of_range: "doubt", stale: "doubt", undecided: "doubt", degraded: "doubt", warning: "doubt",
  unused: "plain", starting: "plain", standby: "plain", shared: "plain",
};

/**
 * @param {string} state a status, a decision, a health or a severity
 * @returns {keyof signs}
 */
export function moodOf(state) {
  return moods[state] || "bad";
}

/**
 * @param {string} state
 * @param {string} [words]
 * @returns {HTMLElement}
 */
export function badge(state, words = state.replace(/_/g, " ")) {
  return make("span", `badge ${moodOf(state)}`, signs[moodOf(state)] + words);
}
