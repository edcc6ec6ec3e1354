// The testbed's active alerts, which stand above whatever run is shown.
import { byId, el, replaceKeepingFocus, setText } from "./dom.js";
import { ago, counted, moment } from "./format.js";

const linkedNodes = 5;
let shownAlerts = "";

export function showAlerts(alerts) {
  const state = JSON.stringify([alerts, alerts.map(({ at }) => ago(at))]);
  if (state === shownAlerts) return;
  shownAlerts = state;
  byId("alerts").hidden = !alerts.length;
  setText(byId("alerts-count"), counted(alerts.length, "active alert"));
  replaceKeepingFocus(byId("alerts-list"), alerts.map(alertItem));
}

function alertItem({ kind, run, node, nodes, at, text }) {
  const ids = run ? (nodes ?? (node ? [node] : [])).slice(0, linkedNodes) : [];
  const link = (id) => el("a", { href: `#${new URLSearchParams({ run, node: id })}`, "data-key": `${kind} ${id}` }, `Show ${id}`);
  return el("li", { "data-kind": kind }, el("span", {}, text), ...ids.map(link), el("time", { datetime: at, title: moment(at) }, ago(at)));
}
