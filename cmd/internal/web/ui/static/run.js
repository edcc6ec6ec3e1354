// A run as far as it is known. Its parts are described in package runview.
export class Run {
  nodes = [];
  rounds = []; // round n is rounds[n - 1]
  events = [];
  indexes = new Map(); // of nodes, by id
  revision = 0; // rises with every change

  applyUpdate(update) {
    const { field, nodes = [], rounds = [], events = [], lifetimes, status, reason, last_at, detections, fault } = update;
    const { days, time_at_target, unconfirmed, controls, waiting, under_way } = update;
    const standing = JSON.stringify([status, detections, days, unconfirmed, controls, waiting, under_way]);
    if (field || rounds.length || standing !== this.standing) this.revision++;
    if (field) Object.assign(this, { field, nodes: [], rounds: [], events: [] });
    for (const node of nodes) this.indexes.set(node.id, this.nodes.push(node) - 1);
    for (const round of rounds) this.rounds.push(round);
    for (const event of events) this.events.push(event);
    Object.assign(this, { lifetimes, status, reason, lastAt: last_at, detections, fault });
    Object.assign(this, { standing, lastDay: days, timeAtTarget: time_at_target, intrusions: update.intrusions, unconfirmed });
    Object.assign(this, { controls, waiting, underWay: under_way, overrides: new Map(Object.entries(controls.overrides ?? {})) });
    return this;
  }

  targetIn(round) {
    return this.rounds[round - 1]?.target ?? this.field.target;
  }

  // The length of a round in days. The last one lasts as far as it is confirmed.
  lengthOf(round) {
    return (this.rounds[round]?.day ?? this.lastDay) - this.rounds[round - 1].day;
  }

  // Whether a round is the last, and may no longer be what the field does.
  isStale(round) {
    return Boolean(this.unconfirmed) && round === this.rounds.length;
  }

  // The gaps as {from, to, cause}, in days. What is unconfirmed now comes last, and has no length yet.
  get gaps() {
    const gaps = [];
    this.rounds.forEach(({ day, gap }, i) => {
      if (!gap) return;
      if (gap !== this.rounds[i - 1]?.gap) gaps.push({ from: day, cause: gap });
      gaps.at(-1).to = day + this.lengthOf(i + 1);
    });
    return this.unconfirmed ? [...gaps, { from: this.lastDay, to: this.lastDay, cause: this.unconfirmed.cause }] : gaps;
  }

  // The number of the round in force on a day.
  roundOn(day) {
    return Math.max(lastAtMost(this.rounds, day, (r) => r.day), 0) + 1;
  }
}

// The polygons in which a node sees in a frame, or nothing if no beam or wall limits it.
export const sightOf = (run, frame, i) => (frame.sights && i in frame.sights ? frame.sights[i] : run.nodes[i].sight);

// Binary search: the index of the last of the sorted items whose key is at most limit, or -1.
export function lastAtMost(items, limit, key = (item) => item) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (key(items[middle]) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
