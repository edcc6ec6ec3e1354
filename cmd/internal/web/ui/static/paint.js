// Draws one round of a field on a canvas.
import { traceFootprint } from "./footprint.js";
import { metres, overrideNames, roundStep } from "./format.js";
import { circle, drawEcho, drawGlyph, drawTag, hatching } from "./glyphs.js";
import { chargeSteps, palette } from "./palette.js";

export function paintField(canvas, camera, scene, density = devicePixelRatio) {
  const [width, height] = [Math.round(camera.width * density), Math.round(camera.height * density)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const ctx = canvas.getContext("2d");
  ctx.setTransform(density, 0, 0, density, 0, 0);
  ctx.clearRect(0, 0, camera.width, camera.height);
  if (!scene.frame) return;

  const { x, y } = scene.frame;
  const surface = { ctx, camera, colours: palette(), px: x.map(camera.screenX), py: y.map(camera.screenY) };
  paintGround(surface, scene);
  if (scene.cells) strokeBorders(surface, scene.frame.borders, surface.colours.border, 0.8);
  paintWalls(surface, scene.run.field.walls ?? []);
  paintNodes(surface, scene);
  paintOverrides(surface, scene);
  paintScale(surface);
}

// What the footprints do not paint over is uncovered, so the picture is as exact as they are.
function paintGround(surface, scene) {
  const [{ ctx, camera, colours }, { run, frame, disks }] = [surface, scene];
  const area = new Path2D();
  for (const piece of run.field.area) {
    piece.forEach((p, i) => area[i ? "lineTo" : "moveTo"](camera.screenX(p.x), camera.screenY(p.y)));
    area.closePath();
  }
  ctx.fillStyle = hatching(ctx, colours);
  ctx.fill(area);

  const eachFootprint = (draw) => frame.radius.forEach((_, i) => traceFootprint(surface, scene, i) && draw());
  ctx.globalCompositeOperation = "source-atop"; // only within the area
  Object.assign(ctx, { fillStyle: colours.covered, lineJoin: "round" });
  eachFootprint(() => ctx.fill());
  if (disks) {
    Object.assign(ctx, { fillStyle: colours.disk, strokeStyle: colours.rim, lineWidth: 1 });
    eachFootprint(() => {
      ctx.fill();
      ctx.stroke();
    });
  }
  ctx.globalCompositeOperation = "destination-over"; // which hides the seams between the area's pieces
  Object.assign(ctx, { strokeStyle: colours.outline, lineWidth: 2.5, lineJoin: "round" }).stroke(area);
  ctx.globalCompositeOperation = "source-over";
}

function strokeBorders({ ctx, camera }, borders, strokeStyle, lineWidth) {
  Object.assign(ctx, { strokeStyle, lineWidth });
  for (const [, , x1, y1, x2, y2] of borders) {
    ctx.beginPath();
    ctx.moveTo(camera.screenX(x1), camera.screenY(y1));
    ctx.lineTo(camera.screenX(x2), camera.screenY(y2));
    ctx.stroke();
  }
}

function paintWalls({ ctx, camera, colours }, walls) {
  ctx.beginPath();
  for (const { from, to } of walls) {
    ctx.moveTo(camera.screenX(from.x), camera.screenY(from.y));
    ctx.lineTo(camera.screenX(to.x), camera.screenY(to.y));
  }
  Object.assign(ctx, { strokeStyle: colours.ink, lineWidth: Math.min(Math.max(camera.scale / 4, 1), 3), lineCap: "round" }).stroke();
  ctx.lineCap = "butt";
}

function paintNodes(surface, { run, frame, idle, chosen }) {
  const { ctx, camera, colours, px, py } = surface;
  const spacing = camera.scale * Math.sqrt(run.field.size / px.length);
  const size = Math.min(Math.max(spacing / 5, 2.2), 6.5);
  const draw = (i, radius) => {
    const share = Math.min(frame.charge[i] / run.nodes[i].capacity || 0, 1);
    drawGlyph(ctx, colours, frame.state[i], Math.round(share * (chargeSteps - 1)), px[i], py[i], radius);
  };
  for (const state of idle ? "dsal" : "al") {
    for (let i = 0; i < px.length; i++) if (frame.state[i] === state && camera.isVisible(px[i], py[i], 10)) draw(i, size);
  }
  for (const { node, distance } of frame.echoes) {
    drawEcho(ctx, colours, px[node], py[node], Math.max(distance * camera.scale, size + 3));
  }

  if (frame.state[chosen] === undefined) return;
  if (traceFootprint(surface, { run, frame }, chosen)) {
    Object.assign(ctx, { fillStyle: colours.chosen, strokeStyle: colours.ink, lineWidth: 1 }).fill();
    ctx.stroke();
  }
  strokeBorders(surface, frame.borders.filter(([i, j]) => i === chosen || j === chosen), colours.ink, 2);
  circle(ctx, px[chosen], py[chosen], size + 6);
  Object.assign(ctx, { fillStyle: colours.paper, strokeStyle: colours.ink, lineWidth: 2 }).fill();
  ctx.stroke();
  draw(chosen, size + 1);
}

function paintOverrides({ ctx, camera, colours, px, py }, { frame, idle }) {
  for (const [i, action] of Object.entries(frame.overrides ?? {})) {
    if ((idle || "al".includes(frame.state[i])) && camera.isVisible(px[i], py[i], 10)) drawTag(ctx, colours, overrideNames[action], px[i], py[i] - 14);
  }
}

function paintScale({ ctx, camera, colours }) {
  const length = roundStep(Math.min(120, camera.width / 4) / camera.scale);
  const [left, base, span, text] = [12, camera.height - 9, length * camera.scale, metres(length)];
  ctx.font = "12px system-ui, sans-serif";
  ctx.fillStyle = colours.paper;
  ctx.fillRect(left - 6, base - 14, span + ctx.measureText(text).width + 18, 20);
  ctx.beginPath();
  for (const [dx, dy] of [[0, -6], [0, 0], [span, 0], [span, -6]]) ctx.lineTo(left + dx, base + dy);
  Object.assign(ctx, { fillStyle: colours.ink, strokeStyle: colours.ink, lineWidth: 1.2 }).stroke();
  ctx.fillText(text, left + span + 6, base + 1);
}
