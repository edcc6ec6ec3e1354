// The dashboard's entry point. It polls the server, and keeps the view in the URL,
// as in #run=ID&vs=ID&round=12&node=n7, so that a link shows a colleague the same.
import { showAlerts } from "./alerts.js";
import { Client, HTTPError } from "./client.js";
import { Controls } from "./controls.js";
import { byId, el, setText } from "./dom.js";
import { showForecast } from "./forecast.js";
import { RunList } from "./runlist.js";
import { Viewer } from "./viewer.js";

const pollInterval = 500; // milliseconds

const client = new Client();
const locked = "locked" in document.body.dataset;
const controls = locked ? new Controls(client, () => wake()) : null;
const viewer = new Viewer(client, { moved: saveViewInURL, failed: showError, controls });
const list = new RunList((id, ticked) => {
  shown = ticked ? [...shown, id] : shown.filter((other) => other !== id);
  saveViewInURL();
  wake();
});

let shown = []; // ids: the run on the map, then those overlaid
let named = false; // whether the user has chosen a run; if not, the newest is shown
let pendingView = null; // the URL's round and node, until its run has loaded
let lastResponseAt = null;
let wake = () => {};
let urlTimer = 0;
let knownHash = ""; // as last read or written

function readViewFromURL() {
  clearTimeout(urlTimer);
  knownHash = location.hash;
  pendingView = new URLSearchParams(knownHash.slice(1));
  named = pendingView.has("run");
  shown = named ? [...new Set([pendingView.get("run"), ...pendingView.getAll("vs")])] : [];
  wake();
}

// Writes the view to the URL. It is debounced, since browsers limit how often the URL may change.
function saveViewInURL() {
  named = true;
  clearTimeout(urlTimer);
  urlTimer = setTimeout(() => {
    if (location.hash !== knownHash) return; // a link was followed, and its hashchange is still to come
    const address = new URLSearchParams(shown.map((id, i) => [i ? "vs" : "run", id]));
    if (viewer.pinned) address.set("round", viewer.pinned);
    if (viewer.chosen >= 0) address.set("node", viewer.run.nodes[viewer.chosen].id);
    history.replaceState(null, "", `#${address}`);
    knownHash = location.hash;
  }, 300);
}

// Shows a notice in place of the run. An empty title hides the notice.
function notify(title, text = "") {
  const notice = byId("notice");
  notice.hidden = !title;
  if (!title) return;
  byId("run").hidden = true;
  setText(notice.firstElementChild, title);
  setText(notice.lastElementChild, text);
}

function showConnection(state, alarm = "") {
  setText(byId("link"), state);
  document.body.dataset.link = state.toLowerCase();
  setText(byId("alarm"), alarm);
  byId("alarm").hidden = !alarm;
}

function showError(error) {
  if (error.status === 401 || error.status === 403) {
    client.useToken("");
    setText(byId("gate-error"), error.status === 403 && error.message ? `Refused: ${error.message}` : "The server does not accept that token.");
  } else if (error instanceof HTTPError) {
    showConnection("Connected");
    notify("This run cannot be shown", error.message);
  } else {
    const age = lastResponseAt ? ` What you see is from ${lastResponseAt.toLocaleTimeString()}.` : "";
    showConnection("Disconnected", `The server does not answer; trying again.${age}`);
  }
}

async function refresh() {
  const listings = await client.list();
  lastResponseAt = new Date();
  let outlook = {};
  if (client.role) {
    setText(byId("role"), client.role === "operator" ? "Operator" : "Viewer");
    byId("access").hidden = false;
    outlook = await client.alerts().catch((error) => ({ alerts: [{ text: `The alerts cannot be read: ${error.message}`, at: lastResponseAt }] }));
    showAlerts(outlook.alerts);
  }
  if (!named) shown = listings.slice(0, 1).map((listing) => listing.run_id);
  shown = shown.filter((id, i) => i === 0 || listings.some((listing) => listing.run_id === id));
  list.show(listings, shown);
  if (!listings.some((listing) => listing.run_id === shown[0])) {
    showConnection("Connected");
    if (named) return notify("No such run here", `Run ${shown[0]} has not started yet, or its folder has been moved.`);
    return notify("No runs yet", "A run appears here as soon as it starts.");
  }

  const [ids, address] = [shown, pendingView];
  if (!client.runs.get(ids[0])?.field && byId("notice").hidden) notify("Loading the run…");
  const runs = await client.follow(ids);
  if (ids !== shown) return; // the user has chosen other runs meanwhile
  showConnection("Connected", runs.filter((run) => run.fault).map((run) => `Later rounds cannot be read: ${run.fault}`).join(" "));
  notify("");
  document.title = `${runs[0].field.name || ids[0]} · Saraband`;
  showForecast(outlook.run === ids[0] ? outlook.forecast : null);
  const drawn = viewer.show(runs);
  pendingView = null;
  if (address?.has("run")) {
    viewer.visit(Math.trunc(address.get("round")) || Infinity);
    viewer.choose(runs[0].indexes.get(address.get("node")) ?? -1);
  }
  await drawn;
}

async function askForToken() {
  const [gate, input] = [byId("gate"), byId("token")];
  showConnection("Locked");
  notify("");
  byId("run").hidden = byId("runs-fold").hidden = byId("access").hidden = true;
  showAlerts([]);
  list.state = null;
  gate.hidden = false;
  input.focus();
  await new Promise((done) => (gate.onsubmit = (e) => done(e.preventDefault())));
  client.useToken(input.value.replace(/[^!-~]/g, "") || "none"); // a header allows only visible ASCII
  gate.reset();
  setText(byId("gate-error"), "");
  gate.hidden = true;
}

byId("save").addEventListener("click", async () => {
  const { run } = viewer;
  try {
    const href = URL.createObjectURL(await client.report(run));
    el("a", { href, download: `saraband-${run.field.id}.html` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  } catch (error) {
    alert(`The report could not be made: ${error.message}`);
  }
});
byId("lock")?.addEventListener("click", () => {
  client.useToken("");
  location.reload();
});
addEventListener("hashchange", readViewFromURL);
readViewFromURL();

for (;;) {
  if (locked && !client.token) await askForToken();
  const woken = new Promise((done) => (wake = done));
  if (!document.hidden || !lastResponseAt) await refresh().catch(showError);
  await Promise.race([woken, new Promise((done) => setTimeout(done, pollInterval))]);
}
