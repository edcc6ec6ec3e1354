// A report's entry point: the viewer on the data in the page, and still maps for print.
import { Camera } from "./camera.js";
import { byId, el, setText } from "./dom.js";
import { dayNumber, figure, gapLabel, percent } from "./format.js";
import { fillLegend } from "./glyphs.js";
import { paintField } from "./paint.js";
import { onPalette } from "./palette.js";
import { Run } from "./run.js";
import { Viewer } from "./viewer.js";

const stillCount = 6;
const stillSide = 340; // CSS pixels

const content = JSON.parse(byId("data").textContent);
const reported = new Run().applyUpdate(content.run);
const maps = content.frames;
const sampled = maps.length < reported.rounds.length;

const reportViewer = new Viewer({
  live: false,
  stops: () => maps.map((frame) => frame.round),
  frame: (_, round) => maps.find((frame) => frame.round === round),
  nodeSeries(_, index) {
    const own = maps.filter((frame) => index < frame.state.length);
    const column = (name) => own.map((frame) => frame[name][index]);
    return { sampled, rounds: own.map((frame) => frame.round), state: column("state"), radius: column("radius"), charge: column("charge") };
  },
});
reportViewer.show([reported]);

function still(frame) {
  const round = reported.rounds[frame.round - 1];
  const { day, coverage, awake, dead } = round;
  const note = round.gap ? gapLabel(round) : reported.isStale(frame.round) ? "The last known state." : "";
  const caption = `${percent(coverage)} covered · ${figure(awake)} awake · ${figure(dead)} dead`;
  const canvas = el("canvas", { role: "img", "aria-label": `Map of round ${frame.round}` });
  const camera = new Camera();
  camera.frame(reported.field.area, frame);
  camera.resize(stillSide, stillSide);
  // Only pixels reach the canvas: browsers print strokes as vectors, and PDF cannot blend them as paintField does.
  const draw = () => {
    const draft = el("canvas");
    paintField(draft, camera, { run: reported, frame, disks: true, cells: true, idle: true }, 2);
    const { width, height } = draft;
    Object.assign(canvas, { width, height }).getContext("2d").putImageData(draft.getContext("2d").getImageData(0, 0, width, height), 0, 0);
  };
  draw();
  onPalette(draw);
  return el("figure", {}, el("figcaption", {}, el("b", {}, `Day ${dayNumber(day)}`), caption), canvas, el("small", {}, note));
}

const moments = Array.from({ length: stillCount }, (_, i) => reported.roundOn((reported.lastDay * i) / (stillCount - 1) + 1e-9));
const stillRounds = new Set(moments.map((round) => reportViewer.timeline.nearest(round)));
byId("stills").append(...maps.filter((frame) => stillRounds.has(frame.round)).map(still));
byId("gallery").hidden = !maps.length;
setText(byId("sampling"), sampled ? `this file has the maps of ${maps.length} of the ${figure(reported.rounds.length)} rounds` : "");
fillLegend(byId("stills-legend"));
