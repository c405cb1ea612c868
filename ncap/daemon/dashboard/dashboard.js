// Results come as a stream. All else is asked for once a second.

import { showBudget } from "./budget.js";
import { showDevices, showDiagnostics } from "./devices.js";
import { badge, byId, fill } from "./page.js";
import { showResults } from "./results.js";
import { showTree } from "./tree.js";
import { mostPoints, Trend } from "./trend.js";

const betweenPolls = 1000;
const betweenDrawings = 200;
const patience = 5000;

const trend = new Trend();
/** @type {Sample | null} */
let sample = null;
/** @type {Tree | null} */
let tree = null;
/** @type {EventSource | null} */
let stream = null;
let chosen = "";
/** The configuration that the tree is of. */
let configuration = 0;
let lastHeard = 0;
let isDrawingDue = false;

/**
 * @param {string} path
 * @returns {string} without the user's name and password that the page's address may have
 */
function addressOf(path) {
  return new URL(path, location.origin + location.pathname).href;
}

/**
 * @param {string} path
 * @returns {Promise<any>}
 */
async function get(path) {
  const limit = new AbortController();
  setTimeout(() => limit.abort(), patience);
  const response = await fetch(addressOf(path), { signal: limit.signal });
  const json = await response.json();
  if ("error" in json) {
    throw new Error(json.error);
  }
  return json;
}

async function loadHistory() {
  const name = chosen;
  // Without a past, the trend starts now.
  const past = await get(`api/v1/history?limit=${mostPoints}&result=${encodeURIComponent(name)}`)
    .catch(() => ({ results: [] }));
  if (sample && name === chosen) {
    trend.add(past.results, sample.time);
    draw();
  }
}

/** @param {string} name */
function choose(name) {
  chosen = name;
  history.replaceState(null, "", `#${encodeURIComponent(name)}`);
  trend.clear();
  addToTrend();
  if (tree) {
    showTree(tree, name);
  }
  draw();
  loadHistory();
}

/** @returns {Result | undefined} */
function chosenResult() {
  return sample ? sample.results.find((result) => result.name === chosen) : undefined;
}

function addToTrend() {
  const result = chosenResult();
  if (sample && result) {
    trend.add([{ ...result, time: sample.time }], sample.time);
  }
}

function draw() {
  isDrawingDue = false;
  if (!sample) {
    return;
  }
  document.title = `${sample.rig} · Leafwise`;
  fill(byId("rig"), [sample.rig]);
  fill(byId("time"), [new Date(sample.time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "long" })]);
  showResults(sample.results, chosen, choose);
  const result = chosenResult();
  if (result) {
    showBudget(result);
    trend.show(result);
  }
}

/** @param {Sample} next */
function take(next) {
  sample = next;
  lastHeard = performance.now();
  if (!chosenResult() && next.results.length > 0) {
    const linked = next.results.find(({ name }) => location.hash === `#${encodeURIComponent(name)}`);
    choose((linked || next.results[0]).name);
  }
  addToTrend();
  if (!isDrawingDue) {
    isDrawingDue = true;
    setTimeout(draw, betweenDrawings);
  }
}

/** @param {Tree} next */
function takeTree(next) {
  tree = next;
  configuration = next.configuration;
  showTree(next, chosen);
}

function listen() {
  if (stream) {
    stream.close();
  }
  stream = new EventSource(addressOf("api/v1/stream"));
  stream.onmessage = (event) => take(JSON.parse(event.data));
  // The daemon may have been started again meanwhile.
  stream.onopen = () => {
    configuration = 0;
    if (chosen !== "") {
      loadHistory();
    }
  };
}

/** @param {Health | null} health null without a connection */
function showHealth(health) {
  document.body.classList.toggle("offline", !health);
  byId("offline").hidden = Boolean(health);
  const problems = health && health.status === "degraded" ? `: ${health.problems.join(", ")}` : "";
  const mark = health ? badge(health.status, health.status + problems) : badge("offline");
  byId("health").className = mark.className;
  fill(byId("health"), [...mark.childNodes]);
}

async function poll() {
  try {
    /** @type {[Health, {devices: Device[]}, {diagnostics: Diagnostic[]}]} */
    const [health, { devices }, { diagnostics }] =
      await Promise.all([get("healthz"), get("api/v1/devices"), get("api/v1/diagnostics")]);
    // A stream can fail without a word, and old figures must never pass for live ones.
    const isSilent = performance.now() - lastHeard > 2000 * health.period + patience;
    if (!stream || stream.readyState !== EventSource.OPEN || isSilent) {
      listen();
      take(await get("api/v1/results"));
    }
    showHealth(health);
    showDevices(devices);
    showDiagnostics(diagnostics);
    if (configuration !== health.configuration) {
      takeTree(await get("api/v1/tree"));
    }
  } catch (error) {
    showHealth(null);
  }
  setTimeout(poll, betweenPolls);
}

byId("filter").addEventListener("input", draw);
poll();
