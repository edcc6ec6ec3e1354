// The text about a run: its heading, tiles, lifetimes and settings.
import { swatch } from "./chart.js";
import { byId, el, setText, term } from "./dom.js";
import { ago, ampHours, counted, dayNumber, duration, figure, gapLabel, level, moment, percent, runLabel } from "./format.js";

const pauseNotes = {
  run_paused: "This run is paused. The nodes keep their plan, and none takes over if another fails.",
  run_paused_off: "This run is paused with its sonars off. Nothing is watched until it is resumed.",
};

export function showHeading({ field, nodes, status, reason, lastAt, unconfirmed, controls, waiting }, live) {
  const paused = status === "running" && controls.paused;
  const shown = unconfirmed ? "unconfirmed" : paused ? "paused" : status;
  const notes = [pauseNotes[paused], unconfirmed && waiting && `${counted(waiting, "order")} will take effect with the next round.`].filter(Boolean);
  setText(byId("paused"), notes.join(" "));
  byId("paused").hidden = !notes.length;
  setText(byId("name"), field.name || field.id);
  setText(byId("status"), shown === "running" && !live ? "not ended" : shown);
  byId("status").dataset.status = shown;
  setText(byId("facts"), [
    controls.policy, counted(nodes.length, "node"), `${figure(field.size)} m²`, field.mode === "sim" ? "simulated" : "over MQTT",
    `started ${moment(field.started_at)}`, reason || (lastAt && `last round ${live ? ago(lastAt) : moment(lastAt)}`),
  ].filter(Boolean).join(" · "));
  byId("unconfirmed").hidden = !unconfirmed;
  if (!unconfirmed) return;
  const { since, cause } = unconfirmed;
  setText(byId("unconfirmed"), live
    ? `Coverage is unconfirmed since ${moment(since)} (${ago(since)}): ${cause}.`
    : `When this report was made, coverage had been unconfirmed since ${moment(since)}: ${cause}.`);
}

// Says so if the map is not of a confirmed plan.
export function showCaveat(run, frame) {
  const round = run.rounds[frame?.round - 1];
  const stale = run.isStale(frame?.round);
  const caveat = [stale && "This map is the last known state, and may not be what the field does now.", round?.gap && gapLabel(round)].filter(Boolean);
  setText(byId("caveat"), caveat.join(" "));
  byId("caveat").hidden = !caveat.length;
  byId("field").classList.toggle("stale", stale);
}

export function showTiles(run, frame) {
  const { rounds, unconfirmed } = run;
  const now = rounds[frame?.round - 1];
  if (!now) return byId("tiles").replaceChildren(term("Round", rounds.length ? "loading…" : "none yet"));
  const stale = run.isStale(frame.round);
  const tile = (name, value, note) => term(name, el("b", {}, value), el("small", {}, note));
  const reading = (name, value, note, doubt = "?") => (stale ? tile(name, doubt, `was ${value}`) : tile(name, value, note));
  const share = (n) => `${figure((100 * n) / frame.state.length)}% of nodes`;
  const coverage = reading("Coverage", `${now.basis === "unknown" ? "≥ " : ""}${percent(now.coverage)}`,
    `${now.below ? "▼ below" : "target"} ${level(run.targetIn(frame.round))}`, unconfirmed?.coverage ? `≥ ${percent(unconfirmed.coverage)}` : "?");
  coverage.classList.toggle("below", stale || Boolean(now.below));
  const detections = frame.echoes.reduce((sum, echo) => sum + echo.count, 0);
  const length = run.lengthOf(frame.round);
  byId("tiles").replaceChildren(
    tile("Day", dayNumber(now.day), `round ${figure(frame.round)}${length > 0 ? `, for ${duration(length)}` : ""}`),
    coverage,
    reading("Energy left", ampHours(now.charge), `${figure((100 * now.charge) / rounds[0].charge || 0)}% of the start`),
    reading("Awake", figure(now.awake), detections ? counted(detections, "detection") : share(now.awake)),
    reading("Asleep", figure(now.asleep), share(now.asleep)),
    reading("Dead", figure(now.dead), now.lost ? `and ${figure(now.lost)} lost` : share(now.dead)),
  );
}

export function showLifetimes(runs) {
  const levels = [...new Set(runs.flatMap((run) => run.lifetimes.map((life) => life.coverage)))].sort((a, b) => b - a);
  const cell = (run, share) => {
    const life = run.lifetimes.find(({ coverage }) => coverage === share);
    if (!life || !run.rounds.length) return el("td", {}, "–");
    if (life.days === null) return el("td", { class: "open", title: "No round has been below this coverage" }, `> ${dayNumber(run.lastDay)}`);
    return el("td", {}, dayNumber(life.days));
  };
  const atTarget = ({ timeAtTarget }) => el("td", { class: "share" }, timeAtTarget === null ? "–" : percent(timeAtTarget));
  const head = (share) => el("th", { scope: "col" }, level(share), share === runs[0].targetIn(runs[0].rounds.length) ? el("small", {}, "target") : "");
  const intruded = runs.some((run) => run.intrusions);
  const intruderHeads = intruded ? ["Intruders detected", "Mean time to detection"].map((name) => el("th", { scope: "col" }, name)) : [];
  const intruderCells = ({ intrusions: tally }) => (!intruded ? [] : [
    el("td", {}, tally ? `${percent(tally.share_detected)} of ${figure(tally.count)}` : "–"),
    el("td", {}, tally?.detected ? `${figure(tally.mean_seconds_to_detection, 2)} s` : "–"),
  ]);
  byId("lifetimes").replaceChildren(
    el("thead", {}, el("tr", {}, el("th", { scope: "col" }, "Run"), el("th", { scope: "col" }, "Time at target"), ...levels.map(head), ...intruderHeads)),
    el("tbody", {}, ...runs.map((run, i) =>
      el("tr", {}, el("th", { scope: "row" }, swatch(i), runLabel(run.field)), atTarget(run), ...levels.map((share) => cell(run, share)), ...intruderCells(run)))),
  );
}

export function showSettings({ id, version, settings = [] }) {
  byId("settings").replaceChildren(term("run id", id), term("made by", `Saraband ${version}`), ...settings.map(({ key, value }) => term(key, value || "–")));
}
