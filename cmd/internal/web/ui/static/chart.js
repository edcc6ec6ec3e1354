// A chart of values over field time. Its legend (the key) gives each line's value at the cursor.
import { el, setText, svg } from "./dom.js";
import { dayCount, figure, roundStep } from "./format.js";
import { lastAtMost } from "./run.js";

// The classes line-0 to line-5 each have a colour and a dash of their own.
export const lineStyles = 6;

export const swatch = (style) =>
  svg("svg", { class: "swatch", viewBox: "0 0 22 8", "aria-hidden": true }, svg("path", { class: `line line-${style}`, d: "M0 4h22" }));

function ticks(low, high, maxCount, minStep = 0) {
  const step = Math.max(roundStep(((high - low) / Math.max(maxCount, 2)) * 2), minStep);
  const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

// Keeps only the extremes and the last value of each column of pixels, so that a
// long run draws quickly and still shows every dip.
function tracePath({ days, values, steps, until }, toX, toY) {
  let path = "";
  for (let i = 0; i < days.length; ) {
    const x = toX(days[i]);
    const column = [];
    for (; i < days.length && toX(days[i]) - x < 1; i++) column.push(toY(values[i]));
    const [left, top] = [x.toFixed(1), column[0].toFixed(1)];
    path += !path ? `M${left} ${top}h.1` : steps ? `H${left}V${top}` : `L${left} ${top}`;
    if (column.length > 1) {
      const ends = [column.reduce((a, b) => Math.min(a, b)), column.reduce((a, b) => Math.max(a, b)), column.at(-1)];
      path += ends.map((y) => `V${y.toFixed(1)}`).join("");
    }
  }
  return path && until ? `${path}H${toX(until).toFixed(1)}` : path;
}

export class Chart {
  // seek is called with the day that the user clicks.
  constructor(parent, seek) {
    this.title = el("h3");
    this.key = el("ul", { class: "key" });
    this.plot = svg("svg", { role: "img" });
    this.cursor = svg("line", { class: "cursor" });
    const box = el("div", {
      class: "plot",
      click: (e) => seek(this.dayAt(e)),
      pointermove: (e) => e.pointerType === "mouse" && this.point(this.dayAt(e)),
      pointerleave: () => this.point(this.day),
    }, this.plot);
    this.figure = el("figure", { class: "chart" }, el("figcaption", {}, this.title, this.key), box);
    parent.append(this.figure);
    new ResizeObserver(() => {
      this.size = [box.clientWidth, box.clientHeight];
      this.draw();
    }).observe(box);
  }

  remove() {
    this.figure.remove();
  }

  // spec has a title, the last day, format(value) for the key and tick(value) for the
  // axis, and lines of {label, style, days, values, steps, until}, where until is the day up
  // to which the last value holds. It may have the axis's low and high, whole for counts,
  // a target, which is a line with its last value, and a run's gaps.
  set(spec) {
    this.spec = spec;
    setText(this.title, spec.title);
    this.plot.setAttribute("aria-label", `${spec.title} over ${dayCount(spec.lastDay)}`);
    this.readings = spec.lines.map(() => el("b"));
    this.key.replaceChildren(...spec.lines.map(({ style, label }, i) => el("li", {}, swatch(style), label, this.readings[i])));
    if (spec.gaps?.length) this.key.append(el("li", {}, svg("svg", { class: "swatch", "aria-hidden": true }, svg("rect", { class: "gap", width: 22, height: 8 })), "Gap"));
    this.draw();
  }

  draw() {
    if (!this.spec || !this.size?.[0]) return;
    const [width, height] = this.size;
    const { lines, target, tick, low = 0, whole, gaps = [] } = this.spec;
    const high = this.spec.high || lines.reduce((max, line) => line.values.reduce((a, b) => Math.max(a, b), max), 0) || 1;
    const levels = ticks(low, high, height / 26, whole ? 1 : 0);
    const lastDay = this.spec.lastDay || 1;
    const [left, right, top, bottom] = [46, width - 8, 8, height - 20];
    const toX = (day) => left + (day / lastDay) * (right - left);
    const toY = (value) => bottom - ((value - levels[0]) / (levels.at(-1) - levels[0])) * (bottom - top);
    const rule = (value, style) => svg("line", { class: style, x1: left, x2: right, y1: toY(value), y2: toY(value) });
    const text = (x, y, anchor, words) => svg("text", { x, y, "text-anchor": anchor }, words);
    // Even a gap of seconds in a run of months is wide enough to see.
    const band = ({ from, to, cause }) => svg("rect", {
      class: "gap", x: toX(from), y: top, width: Math.max(toX(to) - toX(from), 4), height: bottom - top,
    }, svg("title", {}, `Gap: ${cause}`));
    Object.assign(this, { toX, left, right, lastDay });

    this.cursor.setAttribute("y1", top - 4);
    this.cursor.setAttribute("y2", bottom + 4);
    this.plot.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.plot.replaceChildren(
      ...gaps.map(band),
      ...levels.flatMap((value) => [rule(value, "grid"), text(left - 6, toY(value) + 4, "end", tick(value))]),
      ...ticks(0, lastDay, width / 60).filter((day) => toX(day) < right - 6)
        .map((day) => text(toX(day), height - 4, "middle", day ? figure(day, 4) : "day 0")),
      ...(target ? [
        svg("path", { class: "target", d: tracePath({ ...target, until: lastDay }, toX, toY) }),
        text(right - 6, toY(target.value) + (toY(target.value) < top + 16 ? 13 : -5), "end", target.label),
      ] : []),
      ...lines.map((line) => svg("path", { class: `line line-${line.style}`, d: tracePath(line, toX, toY) })).reverse(),
      this.cursor,
    );
    this.point(this.day);
  }

  dayAt({ clientX }) {
    const x = clientX - this.plot.getBoundingClientRect().left;
    return Math.min(Math.max((x - this.left) / (this.right - this.left), 0), 1) * this.lastDay;
  }

  // Sets the day that the cursor returns to when the pointer leaves. Past the lines' end the key is blank.
  mark(day) {
    this.day = day;
    this.point(day);
  }

  point(day = 0) {
    if (!this.toX) return;
    for (const end of ["x1", "x2"]) this.cursor.setAttribute(end, this.toX(Math.min(day, this.lastDay)));
    this.spec.lines.forEach(({ days, values, until }, i) => {
      const value = day > (until ?? days.at(-1)) ? undefined : values[lastAtMost(days, day)];
      setText(this.readings[i], value === undefined ? "–" : this.spec.format(value));
    });
  }
}
