// The table of a run's events, newest first. Each leads to its round and its node.
import { byId, el, replaceKeepingFocus, setText } from "./dom.js";
import { counted, dayNumber, figure, level, moment } from "./format.js";

const eventsPerPage = 50;
const kindNames = { node_auto: "node back on auto", run_paused_off: "run paused, sonars off", run_unpaused: "pause ended", replan_requested: "new plan requested" };
const kindName = (kind) => kindNames[kind] ?? kind.replaceAll("_", " ");

// Gives the terms of an order as the rest of the page does: in per cent, and in local time.
const readable = (detail) => detail
  .replace(/^coverage_target ([\d.e-]+)/, (_, share) => `target ${level(share)}`)
  .replace(/ordered at (\d{4}-[\d-]+T[\d:]+Z)$/, (_, time) => `ordered ${moment(time)}`);

const namedNodes = 3;

// Joins the events of a round that differ only in their node, as those of a fault do.
function grouped(events) {
  const groups = new Map();
  for (const { round, kind, node, detail = "" } of events) {
    const key = `${round} ${kind} ${detail}`;
    if (!groups.has(key)) groups.set(key, { key, round, kind, detail, nodes: [] });
    if (node) groups.get(key).nodes.push(node);
  }
  return [...groups.values()];
}

export class EventLog {
  kinds = byId("events-kind");
  expanded = new Set(); // the keys of groups that list all their nodes

  // visit is called with a round, and the index of a node or undefined.
  constructor(visit) {
    this.visit = visit;
    this.kinds.addEventListener("change", () => this.fill());
    byId("events-more").addEventListener("click", () => {
      this.limit *= 4;
      this.fill();
    });
  }

  show(run) {
    if (run === this.run && run.events.length === this.known) return;
    if (run !== this.run) {
      this.limit = eventsPerPage;
      this.expanded.clear();
      this.kinds.replaceChildren(el("option", { value: "" }, "All kinds"));
    }
    [this.run, this.known] = [run, run.events.length];
    const offered = new Set([...this.kinds.options].map((option) => option.value));
    for (const kind of new Set(run.events.map((event) => event.kind))) {
      if (!offered.has(kind)) this.kinds.append(el("option", { value: kind }, kindName(kind)));
    }
    this.kinds.hidden = this.kinds.length < 3;
    this.fill();
  }

  fill() {
    const matching = this.run.events.filter(({ kind }) => !this.kinds.value || kind === this.kinds.value);
    const groups = grouped(matching);
    setText(byId("events-count"), matching.length ? figure(matching.length) : "none");
    replaceKeepingFocus(byId("events"), !matching.length ? [] : [
      el("thead", {}, el("tr", {}, ...["Round", "Day", "Event", "Node", "Detail"].map((name) => el("th", { scope: "col" }, name)))),
      el("tbody", {}, ...groups.slice(-this.limit).reverse().map((group) => this.row(group))),
    ]);
    byId("events-more").hidden = groups.length <= this.limit;
    setText(byId("events-more"), `${counted(groups.length - this.limit, "earlier row")}…`);
  }

  row({ key, round, kind, detail, nodes }) {
    const link = (text, place, click) => el("button", { class: "link", "data-key": `${place} ${key}`, click }, text);
    const named = this.expanded.has(key) ? nodes : nodes.slice(0, namedNodes);
    const links = named.map((id, i) => link(id, i, () => this.visit(round, this.run.indexes.get(id))));
    if (named.length < nodes.length) {
      links.push(link(`and ${figure(nodes.length - named.length)} more`, named.length, () => {
        this.expanded.add(key);
        this.fill();
      }));
    }
    const cells = [[link(figure(round), "round", () => this.visit(round))], [dayNumber(this.run.rounds[round - 1].day)], [kindName(kind)], links, [readable(detail)]];
    return el("tr", {}, ...cells.map((cell) => el("td", {}, ...cell)));
  }
}
