// Shows a run, and keeps its parts on the same round and node.
import { Curves } from "./curves.js";
import { byId, el, replaceKeepingFocus } from "./dom.js";
import { EventLog } from "./events.js";
import { FieldMap } from "./map.js";
import { NodeCard } from "./nodecard.js";
import { showCaveat, showHeading, showLifetimes, showSettings, showTiles } from "./summary.js";
import { Timeline } from "./timeline.js";

const narrowScreen = matchMedia("(max-width: 819px) and (pointer: coarse)"); // where the node's card is below the map

export class Viewer {
  pinned = 0; // the round that the user has selected; 0 follows the latest
  chosen = -1;

  // source has live, stops(run), and the promises frame(run, round) and nodeSeries(run, index).
  // moved is called when the user selects another round or node, and failed when a load fails.
  // controls, if there are any, are told of the run and the chosen node.
  constructor(source, { moved = () => {}, failed = reportError, controls } = {}) {
    Object.assign(this, { source, moved, failed, controls });
    const seek = (day) => this.visit(this.run.roundOn(day));
    this.map = new FieldMap((index) => this.choose(index));
    this.curves = new Curves(seek);
    this.timeline = new Timeline((round) => this.go(round));
    this.card = new NodeCard(seek, () => {
      this.choose(-1);
      byId("map").focus({ preventScroll: true });
    });
    this.log = new EventLog((round, index) => {
      this.visit(round);
      if (index !== undefined) this.choose(index);
      byId("field").scrollIntoView({ block: "nearest" });
    });
    byId("latest")?.addEventListener("click", () => this.visit(Infinity));
    const find = byId("find");
    find.addEventListener("input", () => find.setCustomValidity(""));
    find.addEventListener("change", () => {
      const index = this.run.indexes.get(find.value);
      if (index !== undefined) this.choose(index);
      else if (find.value) find.setCustomValidity("No node has this id.");
    });
    find.addEventListener("keyup", (e) => e.key === "Enter" && find.reportValidity());
  }

  // Shows the first of the runs, with the curves of the others overlaid. Call it whenever they may have grown.
  show(runs) {
    const [run] = runs;
    byId("run").hidden = false;
    if (run !== this.run) {
      Object.assign(this, { run, pinned: 0, chosen: -1, frame: null, series: null, loaded: "", listed: 0 });
      this.timeline.pause();
      showSettings(run.field);
    }
    showHeading(run, this.source.live);
    const revisions = runs.map((r) => `${r.field.id}@${r.revision}`).join();
    if (revisions !== this.revisions) {
      this.revisions = revisions;
      this.stops = this.source.stops(run);
      this.curves.show(runs);
      this.log.show(run);
      showLifetimes(runs);
      this.render();
    }
    if (this.listed !== run.nodes.length) {
      this.listed = run.nodes.length;
      replaceKeepingFocus(byId("node-ids"), run.nodes.map(({ id }) => el("option", { value: id })));
    }
    return this.load();
  }

  get round() {
    return this.pinned || this.run.rounds.length;
  }

  visit(round) {
    this.timeline.pause();
    return this.go(this.timeline.nearest(Math.min(round, this.run.rounds.length)));
  }

  go(round) {
    this.pinned = round < this.run.rounds.length ? round : 0;
    this.timeline.show(this.run, this.stops, this.round);
    this.moved();
    return this.load();
  }

  choose(index) {
    if (index !== this.chosen) Object.assign(this, { chosen: index, series: null });
    this.render();
    this.map.reveal();
    if (index >= 0 && narrowScreen.matches) byId("node").scrollIntoView({ block: "nearest" });
    this.moved();
    return this.load();
  }

  // Fetches one thing at a time, so that a dragged slider skips what it has already passed.
  load() {
    this.loading = (this.loading ?? Promise.resolve()).then(() => this.fetchMissing()).catch(this.failed);
    return this.loading;
  }

  async fetchMissing() {
    const { run, round, chosen } = this;
    const wanted = `${round} ${run.detections}`;
    if (round && wanted !== this.loaded) {
      const frame = await this.source.frame(run, round);
      if (run !== this.run) return;
      Object.assign(this, { frame, loaded: wanted });
      this.render();
    }
    if (round && chosen >= 0 && this.series?.rounds.at(-1) !== run.rounds.length) {
      const series = await this.source.nodeSeries(run, chosen);
      if (run !== this.run || chosen !== this.chosen) return;
      this.series = series;
      this.render();
    }
  }

  render() {
    const { run, frame, chosen } = this;
    this.map.show({ run, frame, chosen });
    this.timeline.show(run, this.stops, this.round);
    this.curves.mark(run.isStale(frame?.round) ? Infinity : run.rounds[frame?.round - 1]?.day);
    this.card.show(run, frame, chosen, this.series);
    this.controls?.show(run, run.nodes[chosen]?.id);
    showTiles(run, frame);
    showCaveat(run, frame);
    byId("run").dataset.round = frame?.round ?? 0;
    byId("latest")?.setAttribute("aria-pressed", !this.pinned);
  }
}
