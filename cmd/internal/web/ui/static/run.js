// A run as far as it is known. Its parts are described in package runview.
export class Run {
  nodes = [];
  rounds = []; // round n is rounds[n - 1]
  events = [];
  indexes = new Map(); // of nodes, by id
  revision = 0; // rises with every change

  applyUpdate(update) {
    const { field, nodes = [], rounds = [], events = [], lifetimes, status, reason, last_at, detections, fault } = update;
    if (field || rounds.length || status !== this.status || detections !== this.detections) this.revision++;
    if (field) Object.assign(this, { field, nodes: [], rounds: [], events: [] });
    for (const node of nodes) this.indexes.set(node.id, this.nodes.push(node) - 1);
    for (const round of rounds) this.rounds.push(round);
    for (const event of events) this.events.push(event);
    Object.assign(this, { lifetimes, status, reason, lastAt: last_at, detections, fault });
    return this;
  }

  get lastDay() {
    return this.rounds.at(-1)?.day ?? 0;
  }

  // The number of the round in force on a day.
  roundOn(day) {
    return Math.max(lastAtMost(this.rounds, day, (r) => r.day), 0) + 1;
  }
}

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
