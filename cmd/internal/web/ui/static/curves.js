// Coverage, node counts and energy over time, of one run or of several overlaid.
import { Chart } from "./chart.js";
import { byId } from "./dom.js";
import { ampHours, figure, level, percent } from "./format.js";

export class Curves {
  constructor(seek) {
    this.charts = [0, 1, 2].map(() => new Chart(byId("curves"), seek));
    this.seek = seek;
  }

  // The first of the runs is the one on the map.
  show(runs) {
    const [run] = runs;
    const line = ({ rounds, lastDay }, column, label, style) => ({
      label, style, days: rounds.map((r) => r.day), values: rounds.map((r) => r[column]),
      ...(column === "charge" ? {} : { steps: true, until: lastDay }), // charge is known only at each round's start
    });
    const distinct = (key) => new Set(runs.map((r) => r.field[key])).size === runs.length;
    const mark = ["policy", "name"].find(distinct); // the shortest way to tell them apart
    // A single run shows all its lines. Overlaid runs show one column each.
    const lines = (column, ...own) => runs.length > 1
      ? runs.map((r, i) => line(r, column, r.field[mark] || r.field.id.slice(0, 6), i))
      : own.map((args) => line(run, ...args));

    const lastDay = Math.max(...runs.map((r) => r.lastDay));
    const { gaps } = run;
    const target = run.targetIn(run.rounds.length);
    const minCoverage = runs.reduce((low, r) => r.rounds.reduce((a, b) => Math.min(a, b.coverage, b.target ?? 1), low), run.field.target);
    const lost = run.rounds.some((r) => r.lost) ? [["lost", "Lost", 3]] : [];
    const unit = runs.some((r) => r.rounds[0]?.charge >= 10000) ? 1000 : 1;
    [{
      title: "Coverage", format: percent, tick: percent, low: Math.max(minCoverage - 0.01, 0), high: 1,
      target: { ...line(run, "target", `target ${level(target)}`), values: run.rounds.map((_, i) => run.targetIn(i + 1)), value: target },
      lines: lines("coverage", ["coverage", "Actual", 0], ["max_coverage", "Possible", 2]),
    }, {
      title: runs.length > 1 ? "Nodes awake" : "Nodes", format: figure, tick: figure, whole: true,
      lines: lines("awake", ["awake", "Awake", 0], ["asleep", "Asleep", 2], ["dead", "Dead", 1], ...lost),
    }, {
      title: `Energy left, ${unit > 1 ? "Ah" : "mAh"}`, format: ampHours, tick: (mAh) => figure(mAh / unit, 2),
      lines: lines("charge", ["charge", "All nodes", 0]),
    }].forEach((spec, i) => this.charts[i].set({ ...spec, lastDay, gaps }));
    this.showBooks(run, { lastDay, gaps }, runs.length > 1);
  }

  // The fourth chart is there only while the run on the map keeps books.
  showBooks({ rounds }, common, overlaid) {
    if (!rounds.at(-1)?.books) return this.charts.splice(3).forEach((chart) => chart.remove());
    this.charts[3] ??= new Chart(byId("curves"), this.seek);
    const days = rounds.map((r) => r.day);
    const line = (key, label, style) => ({ label, style, days, values: rounds.map((r) => r.books?.[key] ?? 0) });
    const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
    this.charts[3].set({
      ...common, title: `Energy so far${overlaid ? " on the map" : ""}, Ah`, format: ampHours, tick: (mAh) => short.format(mAh / 1000),
      lines: [line("harvested_mah", "Harvested", 0), line("spent_mah", "Spent", 1), line("spilled_mah", "Spilled", 2)],
    });
  }

  mark(day) {
    for (const chart of this.charts) chart.mark(day);
  }
}
