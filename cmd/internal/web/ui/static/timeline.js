// The slider and its play button. It moves among stops: the rounds that have a map.
import { byId, setText } from "./dom.js";
import { dayNumber, figure } from "./format.js";
import { lastAtMost } from "./run.js";

const stepInterval = 100; // milliseconds between the steps of a replay
const maxSteps = 300;

export class Timeline {
  slider = byId("slider");
  stops = [];

  // go is called with a round, and resolves once that is on the map.
  constructor(go) {
    this.go = go;
    this.slider.addEventListener("input", () => {
      this.pause();
      go(this.stops[this.slider.valueAsNumber]);
    });
    byId("play").addEventListener("click", () => (this.replay ? this.pause() : this.play()));
  }

  show(run, stops, round) {
    this.stops = stops;
    this.slider.max = Math.max(stops.length - 1, 0);
    this.slider.value = lastAtMost(stops, round);
    this.slider.disabled = byId("play").disabled = stops.length < 2;
    this.slider.setAttribute("aria-valuetext", `round ${round}, day ${dayNumber(run.rounds[round - 1]?.day ?? 0)}`);
    setText(byId("position"), `${figure(round)} / ${figure(run.rounds.length)}`);
  }

  nearest(round) {
    const i = Math.max(lastAtMost(this.stops, round), 0);
    return this.stops[i + 1] - round < round - this.stops[i] ? this.stops[i + 1] : this.stops[i];
  }

  async play() {
    const replay = (this.replay = {});
    setText(byId("play"), "Pause");
    let i = this.slider.valueAsNumber < this.stops.length - 1 ? this.slider.valueAsNumber : 0;
    while (this.replay === replay) {
      const last = this.stops.length - 1;
      if (i === last) this.pause();
      await Promise.all([this.go(this.stops[i]), new Promise((done) => setTimeout(done, stepInterval))]);
      i = Math.min(i + Math.ceil(last / maxSteps), last);
    }
  }

  pause() {
    this.replay = null;
    setText(byId("play"), "Play");
  }
}
