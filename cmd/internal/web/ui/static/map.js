// The interactive map: pointer, touch and keyboard.
import { Camera } from "./camera.js";
import { byId, setText } from "./dom.js";
import { ampHours, overrideNames, stateNames } from "./format.js";
import { fillLegend } from "./glyphs.js";
import { paintField } from "./paint.js";
import { onPalette } from "./palette.js";

const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const zoomKeys = { "+": 1.5, "=": 1.5, "-": 1 / 1.5, 0: 0 };

export class FieldMap {
  canvas = byId("map");
  camera = new Camera();
  scene = { chosen: -1 };
  pointers = new Map();

  // choose is called with the index of a node, or -1 for none.
  constructor(choose) {
    this.choose = choose;
    const { canvas, camera } = this;
    for (const layer of ["disks", "cells", "idle"]) {
      const box = byId(`show-${layer}`);
      this.scene[layer] = box.checked;
      box.addEventListener("change", () => this.show({ [layer]: box.checked }));
    }
    for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-fit", "0"]]) {
      byId(id).addEventListener("click", () => this.zoom(zoomKeys[key]));
    }
    canvas.addEventListener("keydown", (e) => this.press(e));
    canvas.addEventListener("pointerdown", (e) => this.grab(e));
    canvas.addEventListener("pointermove", (e) => this.move(e));
    canvas.addEventListener("pointerup", (e) => this.release(e));
    canvas.addEventListener("pointercancel", (e) => this.pointers.delete(e.pointerId));
    // A tap may scroll the page, and its click would then land on whatever has moved under the finger.
    canvas.addEventListener("touchend", (e) => e.cancelable && e.preventDefault());
    canvas.addEventListener("pointerleave", () => (byId("tip").hidden = true));
    canvas.addEventListener("wheel", (e) => {
      if (!e.ctrlKey && document.activeElement !== canvas) return; // the user is scrolling the page
      e.preventDefault();
      this.zoom(Math.exp(-Math.max(-40, Math.min(e.deltaY, 40)) / 150), e.offsetX, e.offsetY);
    }, { passive: false });
    new ResizeObserver(() => {
      camera.resize(canvas.clientWidth, canvas.clientHeight);
      this.repaint();
    }).observe(canvas);
    onPalette(() => this.repaint());
    fillLegend(byId("legend"));
  }

  show(changes) {
    if (changes.run && changes.run !== this.scene.run) this.camera.zoom = 1;
    Object.assign(this.scene, changes);
    if (changes.run) {
      const walled = document.body.classList.toggle("walled", Boolean(changes.run.field?.walls));
      setText(byId("disks-name"), walled || changes.run.nodes.some((node) => node.sight) ? "Footprints" : "Disks");
    }
    if (changes.frame) this.camera.frame(this.scene.run.field.area, changes.frame);
    this.repaint();
  }

  repaint() {
    this.due ||= requestAnimationFrame(() => {
      this.due = 0;
      this.canvas.classList.toggle("zoomed", this.camera.zoom > 1);
      paintField(this.canvas, this.camera, this.scene);
    });
  }

  zoom(...how) {
    if (this.scene.frame) this.camera.zoomBy(...how);
    this.repaint();
  }

  // The screen position of each node that is drawn.
  spots() {
    const { frame, idle } = this.scene;
    return (frame?.x ?? [])
      .map((x, i) => ({ i, x: this.camera.screenX(x), y: this.camera.screenY(frame.y[i]) }))
      .filter(({ i }) => idle || "al".includes(frame.state[i]));
  }

  // The node at a pointer. If several share a position, it is the one after the chosen node.
  nodeAt({ offsetX, offsetY, pointerType }) {
    const near = this.spots()
      .map(({ i, x, y }) => ({ i, gap: Math.hypot(x - offsetX, y - offsetY) }))
      .filter(({ gap }) => gap < (pointerType === "touch" ? 24 : 14))
      .sort((a, b) => a.gap - b.gap);
    const stack = near.filter(({ gap }) => gap === near[0].gap).map(({ i }) => i);
    return stack[(stack.indexOf(this.scene.chosen) + 1) % stack.length] ?? -1;
  }

  grab(e) {
    if (e.button !== 0) return;
    this.canvas.setPointerCapture(e.pointerId);
    this.pointers.set(e.pointerId, { x: e.offsetX, y: e.offsetY });
    this.travel = this.pointers.size > 1 ? Infinity : 0;
  }

  move(e) {
    const was = this.pointers.get(e.pointerId);
    if (!was) return this.hover(e);
    const now = { x: e.offsetX, y: e.offsetY };
    const other = [...this.pointers.values()].find((p) => p !== was);
    const gap = (p, q) => Math.max(Math.hypot(p.x - q.x, p.y - q.y), 1);
    this.pointers.set(e.pointerId, now);
    this.travel += gap(was, now);
    byId("tip").hidden = true;
    if (other) this.zoom(gap(now, other) / gap(was, other), other.x, other.y);
    else this.camera.pan(now.x - was.x, now.y - was.y);
    this.repaint();
  }

  release(e) {
    if (this.pointers.delete(e.pointerId) && this.travel < 8) this.choose(this.nodeAt(e));
  }

  hover(e) {
    const [i, tip, { run, frame }] = [this.nodeAt(e), byId("tip"), this.scene];
    tip.hidden = i < 0;
    if (i < 0) return;
    tip.textContent = [run.nodes[i].id, stateNames[frame.state[i]], overrideNames[frame.overrides?.[i]], ampHours(frame.charge[i])].filter(Boolean).join(" · ");
    tip.style.left = `${Math.max(Math.min(e.offsetX + 12, this.camera.width - tip.offsetWidth), 0)}px`;
    tip.style.top = `${e.offsetY + 16}px`;
  }

  press(e) {
    if (e.ctrlKey || e.metaKey || e.altKey) return;
    const way = arrows[e.key];
    if (way && e.shiftKey) this.camera.pan(-60 * way[0], -60 * way[1]);
    else if (way) this.step(...way);
    else if (e.key in zoomKeys) this.zoom(zoomKeys[e.key]);
    else if (e.key === "Escape") this.choose(-1);
    else return;
    e.preventDefault();
    this.repaint();
  }

  // Chooses the next node in a direction, or at first the one nearest the middle.
  step(dx, dy) {
    const spots = this.spots();
    const from = spots.find(({ i }) => i === this.scene.chosen);
    const cost = ({ x, y }) => {
      if (!from) return Math.hypot(x - this.camera.width / 2, y - this.camera.height / 2);
      const ahead = (x - from.x) * dx + (y - from.y) * dy;
      return ahead > 0 ? ahead + 2 * Math.abs((x - from.x) * dy - (y - from.y) * dx) : Infinity;
    };
    const next = spots.reduce((best, spot) => (cost(spot) < cost(best) ? spot : best), from ?? spots[0]);
    if (next) this.choose(next.i);
  }

  // Pans to the chosen node if it is out of view.
  reveal() {
    const { camera, scene } = this;
    const spot = this.spots().find(({ i }) => i === scene.chosen);
    if (spot && !camera.isVisible(spot.x, spot.y, -12)) camera.pan(camera.width / 2 - spot.x, camera.height / 2 - spot.y);
  }
}
