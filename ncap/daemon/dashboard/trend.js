import { clock, plusMinus, short } from "./figures.js";
import { byId, fill, make } from "./page.js";

export const mostPoints = 600;
const mostChangesListed = 5;

/**
 * @param {string} name
 * @returns {string}
 */
function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}

/**
 * @param {PastResult} point
 * @returns {boolean} false for a gap: a stale value is not drawn as if it were new
 */
function isDrawn(point) {
  return point.text !== null && point.status !== "stale";
}

/**
 * @param {Served[]} some
 * @param {Served[]} others
 * @returns {string[]} the names of those that are not among the others
 */
function namesBeyond(some, others) {
  return some.filter((one) => !others.some((other) => other.identity === one.identity)).map((one) => one.name);
}

/**
 * @param {PastResult[]} points
 * @returns {{time: string, words: string}[]}
 */
function changesIn(points) {
  return points.filter(isDrawn).flatMap((point, i, drawn) => {
    const before = drawn[Math.max(i - 1, 0)].channels;
    const gone = namesBeyond(before, point.channels).join(", ");
    const come = namesBeyond(point.channels, before).join(", ");
    const words = gone === come
      ? `${come} is another device, or has a new calibration`
      :  `${gone || "nothing"} → ${come || "nothing"}`;
    return gone || come ? [{ time: point.time, words }] : [];
  });
}

/** One result over time, in its band of ± U. */
export class Trend {
  constructor() {
    /** @type {PastResult[]} */
    this.points = [];
    /** @type {ReturnType<changesIn>} */
    this.changes = [];
    /** @type {Dygraph | null} */
    this.chart = null;
    /** The time of the point that the keyboard or the pointer is on. */
    this.picked = "";
    byId("trend").addEventListener("keydown", (event) => this.step(event));
    byId("trend").addEventListener("blur", () => this.pick(-1));
  }

  clear() {
    this.points = [];
    this.picked = "";
  }

  /**
   * @param {PastResult[]} points in any order, and perhaps known already
   * @param {string} present the time of the latest sample
   */
  add(points, present) {
    const byTime = new Map([...this.points, ...points].map((point) => [point.time, point]));
    // Points from before the clock was set back would stay the latest, and crowd out the new ones.
    const all = [...byTime.values()].filter((point) => point.time <= present)
      .sort((a, b) => (a.time < b.time ? -1 : 1)).slice(-mostPoints);
    // Figures in another unit do not belong on this axis.
    this.points = all.filter((point) => point.unit === all[all.length - 1].unit);
  }

  /** @param {Result} result */
  show({ name, unit }) {
    fill(byId("trend-title"), [unit === "" ? `Trend of ${name}` : `Trend of ${name} [${unit}]`]);
    this.changes = changesIn(this.points).slice(-mostChangesListed);
    fill(byId("changes"), this.changes.map(({ time, words }, i) =>
      make("li", "", make("span", "badge doubt", String(i + 1)), `${clock(time)} ${words}`)));
    const file = this.points.map((point) => {
      const { time, value, expanded } = point;
      return [new Date(time), isDrawn(point) ? [value - expanded, value, value + expanded] : [null, null, null]];
    });
    if (file.length > 0) {
      const line = colour("--line");
      const colours = { colors: [colour("--accent")], gridLineColor: line, axisLineColor: line };
      this.chart = this.chart || new Dygraph(byId("trend"), file, this.options());
      this.chart.updateOptions({ file, ...colours });
    }
    this.pick(this.points.findIndex((point) => point.time === this.picked));
  }

  /** @returns {object} */
  options() {
    return {
      labels: ["time", "value"],
      customBars: true,
      fillAlpha: 0.25,
      strokeWidth: 1.5,
      legend: "never",
      showLabelsOnHighlight: false,
      interactionModel: {},
      axisLabelFontSize: 12,
      axes: {
        x: { pixelsPerLabel: 80 },
        y: { axisLabelWidth: 64, pixelsPerLabel: 40, axisLabelFormatter: (/** @type {number} */ y) => short(y, 12) },
      },
      highlightCallback: (/** @type {Event} */ _, /** @type {number} */ time) =>
        this.pick(this.points.findIndex((point) => Date.parse(point.time) === time)),
      unhighlightCallback: () => this.pick(-1),
      underlayCallback: this.drawChanges.bind(this),
    };
  }

  /**
   * @param {CanvasRenderingContext2D} canvas
   * @param {{y: number, h: number}} area
   * @param {Dygraph} chart
   */
  drawChanges(canvas, area, chart) {
    canvas.save();
    canvas.fillStyle = colour("--doubt");
    canvas.font = "bold 13px system-ui, sans-serif";
    canvas.textAlign = "right";
    this.changes.forEach(({ time }, i) => {
      const x = chart.toDomXCoord(Date.parse(time));
      canvas.fillRect(x - 1, area.y, 2, area.h);
      canvas.fillText(String(i + 1), x - 4, area.y + 13);
    });
    canvas.restore();
  }

  /** @param {number} index of a point, or -1 for none */
  pick(index) {
    const point = this.points[index];
    this.picked = point ? point.time : "";
    if (this.chart) {
      this.chart.setSelection(point ? index : false);
    }
    fill(byId("readout"), [point
      ? `${clock(point.time)}: ${point.text === null ? "no value" : plusMinus(point)}, ${point.status}`
      : "The band is ± U. A line marks a change of device."]);
  }

  /** @param {KeyboardEvent} event */
  step(event) {
    const last = this.points.length - 1;
    const at = this.points.findIndex((point) => point.time === this.picked);
    /** @type {Record<string, number>} */
    const targets = {
      ArrowLeft: at < 0 ? last : Math.max(at - 1, 0),
      ArrowRight: at < 0 ? last : Math.min(at + 1, last),
      Home: 0,
      End: last,
      Escape: -1,
    };
    if (event.key in targets) {
      event.preventDefault();
      this.pick(targets[event.key]);
    }
  }
}
