// The text about a run: its heading, tiles, lifetimes and settings.
import { swatch } from "./chart.js";
import { byId, el, setText, term } from "./dom.js";
import { ago, ampHours, counted, figure, moment, percent, runLabel } from "./format.js";

// A journal cannot tell a run that was killed from one that waits for its next
// round, so a run without an end says how old its last round is.
export function showHeading({ field, nodes, status, reason, lastAt }, live) {
  setText(byId("name"), field.name || field.id);
  setText(byId("status"), status === "running" && !live ? "not ended" : status);
  byId("status").dataset.status = status;
  setText(byId("facts"), [
    field.policy, counted(nodes.length, "node"), `${figure(field.size)} m²`, field.mode === "sim" ? "simulated" : "over MQTT",
    `started ${moment(field.started_at)}`, reason || (lastAt && `last round ${live ? ago(lastAt) : moment(lastAt)}`),
  ].filter(Boolean).join(" · "));
}

export function showTiles({ field, rounds }, frame) {
  const now = rounds[frame?.round - 1];
  if (!now) return byId("tiles").replaceChildren(term("Round", rounds.length ? "loading…" : "none yet"));
  const tile = (name, value, note) => term(name, el("b", {}, value), el("small", {}, note));
  const share = (n) => `${figure((100 * n) / frame.state.length)}% of nodes`;
  const coverage = tile("Coverage", percent(now.coverage), `${now.below ? "▼ below" : "target"} ${percent(field.target)}`);
  coverage.classList.toggle("below", Boolean(now.below));
  const detections = frame.echoes.reduce((sum, echo) => sum + echo.count, 0);
  byId("tiles").replaceChildren(
    tile("Day", figure(now.day, 2), `round ${figure(frame.round)}`),
    coverage,
    tile("Energy left", ampHours(now.charge), `${figure((100 * now.charge) / rounds[0].charge || 0)}% of the start`),
    tile("Awake", figure(now.awake), detections ? counted(detections, "detection") : share(now.awake)),
    tile("Asleep", figure(now.asleep), share(now.asleep)),
    tile("Dead", figure(now.dead), now.lost ? `and ${figure(now.lost)} lost` : share(now.dead)),
  );
}

export function showLifetimes(runs) {
  const levels = [...new Set(runs.flatMap((run) => run.lifetimes.map((life) => life.coverage)))].sort((a, b) => b - a);
  const cell = (run, level) => {
    const life = run.lifetimes.find(({ coverage }) => coverage === level);
    if (!life || !run.rounds.length) return el("td", {}, "–");
    if (life.days === null) return el("td", { class: "open", title: "No round has been below this coverage" }, `> ${figure(run.lastDay, 2)}`);
    return el("td", {}, figure(life.days, 2));
  };
  const head = (level) => el("th", { scope: "col" }, `${figure(100 * level, 4)}%`, level === runs[0].field.target ? el("small", {}, "target") : "");
  byId("lifetimes").replaceChildren(
    el("thead", {}, el("tr", {}, el("th", { scope: "col" }, "Run"), ...levels.map(head))),
    el("tbody", {}, ...runs.map((run, i) =>
      el("tr", {}, el("th", { scope: "row" }, swatch(i), runLabel(run.field)), ...levels.map((level) => cell(run, level))))),
  );
}

export function showSettings({ id, version, settings = [] }) {
  byId("settings").replaceChildren(term("run id", id), term("made by", `Saraband ${version}`), ...settings.map(({ key, value }) => term(key, value || "–")));
}
