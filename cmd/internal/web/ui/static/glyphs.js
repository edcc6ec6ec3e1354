// The marks of the map, and its legend. Each state has a shape of its own.
import { el } from "./dom.js";
import { chargeSteps, onPalette, palette } from "./palette.js";

export function circle(ctx, x, y, radius) {
  ctx.beginPath();
  ctx.arc(x, y, radius, 0, 2 * Math.PI);
}

// Draws a node. size is the radius of an awake one, and step is the index of its charge colour.
export function drawGlyph(ctx, colours, state, step, x, y, size) {
  ctx.beginPath();
  if (state === "d") {
    const arm = size * 0.62;
    ctx.moveTo(x - arm, y - arm);
    ctx.lineTo(x + arm, y + arm);
    ctx.moveTo(x + arm, y - arm);
    ctx.lineTo(x - arm, y + arm);
    Object.assign(ctx, { strokeStyle: colours.dead, lineWidth: Math.max(size / 3.2, 1) }).stroke();
    return;
  }
  if (state === "a") ctx.arc(x, y, size, 0, 2 * Math.PI);
  const corners = { s: [[0, -0.85], [0.85, 0], [0, 0.85], [-0.85, 0]], l: [[0, -1.4], [1.3, 0.95], [-1.3, 0.95]] }[state];
  for (const [dx, dy] of corners ?? []) ctx.lineTo(x + dx * size, y + dy * size);
  ctx.closePath();
  ctx.fillStyle = state === "l" ? colours.paper : colours.charge[step];
  ctx.fill();
  ctx.strokeStyle = state === "s" ? colours.outline : colours.edge;
  ctx.lineWidth = { a: Math.min(size / 4, 1.2), s: 0.5, l: 1.6 }[state];
  ctx.stroke();
}

// A sonar gives a distance and no bearing, so a detection is a ring.
export function drawEcho(ctx, colours, x, y, radius) {
  circle(ctx, x, y, radius);
  ctx.setLineDash([4, 3]);
  Object.assign(ctx, { strokeStyle: colours.echo, lineWidth: 2 }).stroke();
  ctx.setLineDash([]);
}

// Draws a label whose lower edge has its middle at a point.
export function drawTag(ctx, colours, text, x, y) {
  ctx.font = "600 11px system-ui, sans-serif";
  const width = ctx.measureText(text).width + 10;
  ctx.beginPath();
  ctx.roundRect(x - width / 2, y - 16, width, 16, 4);
  Object.assign(ctx, { fillStyle: colours.ink }).fill();
  Object.assign(ctx, { fillStyle: colours.paper }).fillText(text, x - width / 2 + 5, y - 4);
}

// The fill of uncovered ground.
export function hatching(ctx, colours) {
  const side = 12;
  const tile = el("canvas", { width: side, height: side }).getContext("2d");
  Object.assign(tile, { fillStyle: colours.bare, strokeStyle: colours.hatch, lineWidth: 2 }).fillRect(0, 0, side, side);
  for (const shift of [-side, 0, side]) {
    tile.moveTo(shift - 1, side + 1);
    tile.lineTo(shift + side + 1, -1);
  }
  tile.stroke();
  const pattern = ctx.createPattern(tile.canvas, "repeat");
  pattern.setTransform(new DOMMatrix().scale(0.5));
  return pattern;
}

export function fillLegend(list) {
  const node = (state) => (ctx, colours) => drawGlyph(ctx, colours, state, chargeSteps - 4, 8, 8, 5);
  const entries = [
    ["Awake", node("a")], ["Asleep", node("s")], ["Dead", node("d")], ["Lost", node("l")],
    ["Uncovered", (ctx, colours) => Object.assign(ctx, { fillStyle: hatching(ctx, colours) }).fillRect(1, 1, 14, 14)],
    ["Cell", (ctx, colours) => Object.assign(ctx, { fillStyle: colours.border }).fillRect(1, 7.5, 14, 1.2)],
    ["Wall", (ctx, colours) => Object.assign(ctx, { fillStyle: colours.ink }).fillRect(1, 6.5, 14, 3)],
    ["Detection", (ctx, colours) => drawEcho(ctx, colours, 8, 8, 6.6)],
    ["100%", (ctx, colours) => colours.charge.forEach((fillStyle, i) => Object.assign(ctx, { fillStyle }).fillRect(3 * i, 4, 3, 8)), "Charge 0"],
  ];
  const fill = () => list.replaceChildren(...entries.map(([name, draw, before]) => {
    const canvas = el("canvas", { width: before ? 6 * chargeSteps : 32, height: 32, "aria-hidden": true });
    const ctx = canvas.getContext("2d");
    ctx.scale(2, 2);
    draw(ctx, palette());
    return el("li", { "data-mark": name }, before ?? "", canvas, name);
  }));
  fill();
  onPalette(fill);
}
