// The operator's controls. Each sends one order to the API, which alone judges it.
import { HTTPError } from "./client.js";
import { byId, setText } from "./dom.js";

const overrideButtons = { on: "node_forced_on", off: "node_forced_off", retire: "node_retired", auto: undefined };

// The fields of a form that are filled in, by name.
function filledFields(form) {
  const filled = [...form.elements].filter(({ name, value }) => name && value !== "");
  return Object.fromEntries(filled.map(({ name, type, value }) => [name, type === "number" ? Number(value) : value]));
}

// The server's advice on a new node names the command's flags, and this names the form's
// fields instead. What is in quotes is a user's text, and stays as it is.
const withFieldNames = (message) => message.replace(/"(?:\\.|[^"\\])*"|--([a-z-]+)/g, (match, flag) => {
  const input = flag && byId("order-add").elements.namedItem(flag.replaceAll("-", "_"));
  return input ? `“${input.labels[0].textContent.split(",")[0]}”` : match;
});

export class Controls {
  // changed is called once the server has answered an order.
  constructor(client, changed) {
    Object.assign(this, { client, changed });
    const onClick = (id, action) => byId(id).addEventListener("click", action);
    const onSubmit = (id, order, answer) => byId(id).addEventListener("submit", async (e) => {
      e.preventDefault();
      if (await this.give(order(filledFields(e.target)), answer)) e.target.reset();
    });
    const forNode = (action) => ({ action, nodes: [this.node] });

    for (const action of ["on", "off", "auto"]) onClick(`order-${action}`, () => this.give(forNode(action), "node-answer"));
    onSubmit("order-recharged", (fields) => ({ ...forNode("recharged"), ...fields }), "node-answer");
    onClick("order-retire", () => {
      setText(byId("retire-node"), this.node);
      byId("retire").showModal();
    });
    onClick("retire-cancel", () => byId("retire").close());
    onClick("retire-confirm", () => {
      byId("retire").close();
      this.give(forNode("retire"), "node-answer");
    });

    onClick("order-pause", () => this.give({ action: this.run.controls.paused ? "resume" : "pause" }, "run-answer"));
    onClick("order-pause-off", () => this.give({ action: "pause", off: true }, "run-answer"));
    onClick("order-replan", () => this.give({ action: "replan" }, "run-answer"));
    onSubmit("order-set", ({ percent, ...fields }) =>
      ({ action: "set", ...fields, coverage_target: percent && Number((percent / 100).toPrecision(12)) }), "run-answer");
    onSubmit("order-add", ({ id, ...fields }) => ({ action: "add", nodes: [id], ...fields }), "run-answer");
  }

  // node is the id of the chosen node, if there is one.
  show(run, node) {
    if (run !== this.run) this.clear("controls", "run-answer");
    if (run !== this.run || node !== this.node) {
      this.clear("node-controls", "node-answer");
      byId("retire").close();
    }
    Object.assign(this, { run, node });
    byId("controls").hidden = byId("node-controls").hidden = !(this.client.role === "operator" && run.underWay);

    const { paused, target, policy, until_stopped } = run.controls;
    setText(byId("order-pause"), paused ? "Resume" : "Pause run");
    byId("order-pause-off").setAttribute("aria-pressed", paused === "run_paused_off");
    const { elements } = byId("order-set");
    elements.percent.placeholder = Number((100 * target).toPrecision(6));
    setText(elements.policy.options[0], `${policy} (as now)`);
    setText(elements.until.options[0], `${until_stopped ? "stopped" : "below target"} (as now)`);
    for (const [action, override] of Object.entries(overrideButtons)) {
      byId(`order-${action}`).setAttribute("aria-pressed", run.overrides.get(node) === override);
    }
  }

  clear(panel, answer) {
    for (const form of byId(panel).querySelectorAll("form")) form.reset();
    setText(byId(answer), "");
  }

  // Resolves to whether the server took the order. No button is disabled meanwhile, since it would lose the focus.
  async give(order, answer) {
    if (this.sending) return false;
    const { run, node } = this;
    const say = (outcome, text) => {
      const movedOn = run !== this.run || (answer === "node-answer" && node !== this.node);
      byId(answer).dataset.outcome = outcome;
      setText(byId(answer), movedOn && outcome === "accepted" ? "" : text); // it would seem to be of the other node or run
    };
    this.sending = true;
    say("sending", "Sending the order…");
    try {
      const { warnings = [] } = await this.client.order(run, order);
      const notes = warnings.map((warning) => ` Node ${warning.node}: ${warning.reason}.`).join("");
      say(notes ? "warned" : "accepted", `Order accepted at ${new Date().toLocaleTimeString()}.${notes}`);
      return true;
    } catch (error) {
      say("refused", error instanceof HTTPError
        ? `Refused: ${order.action === "add" ? withFieldNames(error.message) : error.message}`
        : "The server did not answer, so the order may or may not have arrived. Look at the events before you repeat it.");
      return false;
    } finally {
      this.sending = false;
      this.changed();
    }
  }
}
