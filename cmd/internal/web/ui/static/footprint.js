// The outline of what a node senses. It is worked out here, since a canvas is slow to clip.
import { circle } from "./glyphs.js";
import { sightOf } from "./run.js";

// Makes a node's footprint the current path, and returns whether there is anything to draw.
export function traceFootprint({ ctx, camera, px, py }, { run, frame }, i) {
  const radius = (frame.radius[i] - (frame.errors?.[i] ?? 0)) * camera.scale;
  if (radius <= 0 || !camera.isVisible(px[i], py[i], radius)) return false;
  const sight = sightOf(run, frame, i);
  if (sight) ctx.beginPath();
  else circle(ctx, px[i], py[i], radius);
  for (const corners of sight ?? []) traceWithin(ctx, corners, camera.scale, px[i], py[i], radius);
  return true;
}

// Adds the part of a polygon of a sight that lies within the circle about its node.
// What lies outside is drawn in to the circle, towards the node.
function traceWithin(ctx, corners, scale, x, y, radius) {
  const corner = (k) => [corners[k % corners.length] * scale, -corners[(k + 1) % corners.length] * scale];
  const arc = ([ax, ay], [bx, by]) => {
    const [start, turn] = [Math.atan2(ay, ax), Math.atan2(ax * by - ay * bx, ax * bx + ay * by)];
    ctx.arc(x, y, radius, start, start + turn, turn < 0);
  };
  const [startX, startY] = corner(0);
  const inwards = Math.min(radius / Math.hypot(startX, startY), 1);
  ctx.moveTo(x + startX * inwards, y + startY * inwards);
  for (let k = 0; k < corners.length; k += 2) {
    const [from, to] = [corner(k), corner(k + 2)];
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const squared = dx * dx + dy * dy;
    if (squared === 0) continue;
    // These are shares of the edge: where it passes the node, and where it is in the circle.
    const nearest = -(from[0] * dx + from[1] * dy) / squared;
    const half = Math.sqrt(Math.max((radius * radius - from[0] ** 2 - from[1] ** 2) / squared + nearest * nearest, 0));
    const [enter, leave] = [Math.max(nearest - half, 0), Math.min(nearest + half, 1)];
    const at = (share) => [from[0] + share * dx, from[1] + share * dy];
    if (enter >= leave) {
      arc(from, to);
      continue;
    }
    if (enter > 0) arc(from, at(enter));
    ctx.lineTo(x + at(leave)[0], y + at(leave)[1]);
    if (leave < 1) arc(at(leave), to);
  }
  ctx.closePath();
}
