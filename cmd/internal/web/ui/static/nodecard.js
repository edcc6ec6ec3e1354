// The chosen node: what it does in the round on the map, and its whole history.
import { Chart } from "./chart.js";
import { byId, setText, term } from "./dom.js";
import { ampHours, counted, dayCount, dayNumber, figure, metres, overrideNames, stateNames } from "./format.js";
import { sightOf } from "./run.js";

export class NodeCard {
  constructor(seek, close) {
    this.charts = [0, 1].map(() => new Chart(byId("node-charts"), seek));
    byId("node-close").addEventListener("click", close);
  }

  // series has the node's columns and their round numbers. It is missing while it loads.
  show(run, frame, index, series) {
    const node = frame && run.nodes[index];
    byId("node").hidden = !node;
    if (!node) return;
    const radii = node.min_radius < node.max_radius ? `${figure(node.min_radius, 2)}–${metres(node.max_radius)}` : metres(node.max_radius);
    setText(byId("node-name"), node.id);
    setText(byId("node-kind"), [node.device, node.class, radii, node.panel && `${figure(node.panel, 2)} W panel`].filter(Boolean).join(" · "));
    byId("node-facts").replaceChildren(...currentFacts(run, frame, index), ...(series ? historyFacts(run, index, series) : []));
    byId("node-charts").classList.toggle("loading", !series);

    if (series && (series !== this.series || series.rounds.length !== this.drawn)) {
      [this.series, this.drawn] = [series, series.rounds.length];
      const days = series.rounds.map((n) => run.rounds[n - 1].day);
      const common = { lastDay: run.lastDay, tick: (v) => figure(v, 2) };
      this.charts[0].set({ ...common, title: "Charge", format: ampHours, lines: [{ label: "", style: 0, days, values: series.charge }] });
      this.charts[1].set({
        ...common, title: "Radius", format: metres, high: Math.max(node.max_radius, series.radius.reduce((a, b) => Math.max(a, b), 0)),
        lines: [{ label: "", style: 0, days, values: series.radius, steps: true, until: run.lastDay }],
      });
    }
    for (const chart of this.charts) chart.mark(run.isStale(frame.round) ? Infinity : run.rounds[frame.round - 1].day);
  }
}

function currentFacts(run, frame, i) {
  const { field, nodes } = run;
  if (i >= frame.state.length) return [term("State", `joins in round ${nodes[i].since}`)];
  const echo = frame.echoes.find(({ node }) => node === i);
  return [
    term(run.isStale(frame.round) ? "Last known state" : "State", stateNames[frame.state[i]]),
    ...(frame.overrides?.[i] ? [term("Override", overrideNames[frame.overrides[i]])] : []),
    term("Position, m", `${+(field.origin.x + frame.x[i]).toFixed(2)}, ${+(field.origin.y + frame.y[i]).toFixed(2)}`),
    ...(frame.errors?.[i] ? [term("Position error", metres(frame.errors[i]))] : []),
    ...(nodes[i].beams ? [term("Beams", describeBeams(nodes[i].beams))] : []),
    ...(sightOf(run, frame, i)?.length === 0 ? [term("Sees", "nothing")] : []),
    ...(frame.books?.[i] ?? []).map((mAh, k) => term(["Harvested", "Spent", "Spilled"][k], ampHours(mAh))),
    ...(echo ? [term("Detections", `${figure(echo.count)}, last at ${metres(echo.distance)}`)] : []),
  ];
}

// Groups beams by their width, as in "30° wide at 0°, 180°".
function describeBeams(beams) {
  const degrees = (angle) => `${figure(angle, 1)}°`;
  const headings = (width) => beams.filter((beam) => beam.width === width).map((beam) => degrees(beam.heading)).join(", ");
  return [...new Set(beams.map((beam) => beam.width))].map((width) => `${degrees(width)} wide at ${headings(width)}`).join("; ");
}

function historyFacts(run, index, series) {
  const { rounds, nodes, events } = run;
  const death = series.state.at(-1) === "d" && events.findLast(({ kind, node }) => kind === "node_died" && node === nodes[index].id);
  const facts = death ? [term(nodes[index].panel ? "Flat since" : "Died", `day ${dayNumber(rounds[death.round - 1].day)}`)] : [];
  const deaths = events.filter(({ kind, node }) => kind === "node_died" && node === nodes[index].id).length;
  if (nodes[index].panel && deaths > facts.length) facts.push(term("Ran flat", counted(deaths, "time")));
  if (series.sampled) return [...facts, term("Curves", `from ${counted(series.rounds.length, "round")}`)];
  const awake = series.rounds.reduce((sum, n, k) => sum + (series.state[k] === "a" ? run.lengthOf(n) : 0), 0);
  return [term("Awake in all", dayCount(awake)), ...facts];
}
