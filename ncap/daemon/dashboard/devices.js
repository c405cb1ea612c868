import { short, withUnit } from "./figures.js";
import { badge, byId, fill, make, moodOf } from "./page.js";

/**
 * @param {Channel} channel
 * @returns {HTMLElement}
 */
function calibrationOf({ calibration }) {
  if (calibration === null) {
    return make("div", "quiet", "no calibration stated");
  }
  const { date, due, certificate, expired } = calibration;
  const line = make("div", "quiet", "calibrated ", make("span", "whole", date || ""));
  if (due) {
    line.append(", ", make("span", "whole", `due ${due}`));
  }
  if (certificate) {
    line.append(`, ${certificate}`);
  }
  if (expired) {
    line.append(" ", badge("warning", "expired"));
  }
  return line;
}

/**
 * @param {Channel} channel
 * @returns {HTMLElement}
 */
function rowOf(channel) {
  const use = channel.serving ? "serving" : "standby";
  const state = channel.status === "good" ? use : channel.status || "unused";
  const value = channel.value === null ? "" : withUnit(short(channel.value, 6), channel.unit);
  return make("tr", "",
    make("th", "", channel.role ? `${channel.name} → ${channel.role}` : channel.name, calibrationOf(channel)),
    make("td", "number", badge(state), make("div", "quiet", value)));
}

/**
 * @param {Device} device
 * @returns {HTMLElement}
 */
function cardOf(device) {
  const { plugin, serial, reason, health } = device;
  const facts = [
    `${device.manufacturer} ${device.model}`.trim(),
    serial && `serial ${serial}`,
    plugin && `plugin ${plugin.name} ${plugin.version}`,
    plugin && plugin.restarts > 0 && `restarts: ${plugin.restarts}`,
  ];
  return make("article", "device",
    make("div", "heading", make("h3", "", device.name), badge(health)),
    make("p", "quiet", facts.filter(Boolean).join(" · ")),
    reason ? make("p", `notice ${moodOf(health)}`, reason) : "",
    make("table", "", make("tbody", "", ...device.channels.map(rowOf))));
}

/** @param {Device[]} devices */
export function showDevices(devices) {
  /** @param {Device} device */
  const isWell = (device) => Number(device.reason === undefined);
  const cards = [...devices].sort((a, b) => isWell(a) - isWell(b)).map(cardOf);
  fill(byId("devices"), cards.length > 0 ? cards : ["There is no device. Put its TEDS into the rig's folder."]);
}

/** @param {Diagnostic[]} diagnostics */
export function showDiagnostics(diagnostics) {
  byId("diagnostics-section").hidden = diagnostics.length === 0;
  fill(byId("diagnostics"), diagnostics.map((one) => make("li", `notice ${moodOf(one.severity)}`, one.text)));
}
