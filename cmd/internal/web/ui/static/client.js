// Talks to the server. The token travels only in a header and lives only in the
// tab, so it reaches no log, no history and no other site.
import { Run } from "./run.js";

const requestTimeout = 60000; // milliseconds; the first request for a long run reads its whole journal
const listTimeout = 5000;

// The server answered with an error status.
export class HTTPError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export class Client {
  live = true;
  token = sessionStorage.getItem("token") ?? "";
  role = null; // of the token, if the server is a testbed's
  runs = new Map();

  useToken(token) {
    Object.assign(this, { token, role: null });
    sessionStorage.setItem("token", token);
  }

  // Gets an address, or posts a body to it as JSON.
  async request(address, timeout = requestTimeout, body = undefined) {
    const headers = this.token ? { Authorization: `Bearer ${this.token}` } : {};
    const post = body && { method: "POST", headers: { ...headers, "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(address, { headers, signal: AbortSignal.timeout(timeout), ...post });
    if (response.ok) return response;
    const isJSON = response.headers.get("Content-Type") === "application/json";
    throw new HTTPError(response.status, isJSON ? (await response.json()).error : await response.text());
  }

  get = (path, timeout) => this.request(`data/runs${path}`, timeout);

  json = async (path) => (await this.get(path)).json();

  async list() {
    const response = await this.get("", listTimeout);
    this.role = response.headers.get("Saraband-Role");
    return response.json();
  }

  // Gets the active alerts, and the forecast of the run in progress.
  alerts = async () => (await this.request("api/v1/alerts", listTimeout)).json();

  order = async (run, order) => (await this.request(`api/v1/runs${pathOf(run)}/orders`, requestTimeout, order)).json();

  // Brings these runs up to date, and forgets all others.
  async follow(ids) {
    this.runs = new Map(ids.map((id) => [id, this.runs.get(id) ?? new Run()]));
    const runs = [...this.runs.values()];
    const updates = await Promise.all(ids.map((id, i) => this.json(`/${encodeURIComponent(id)}?after=${runs[i].rounds.length}`)));
    return runs.map((run, i) => run.applyUpdate(updates[i]));
  }

  stops = (run) => run.rounds.map((_, i) => i + 1);

  frame = (run, round) => this.json(`${pathOf(run)}/rounds/${round}`);

  async nodeSeries(run, index) {
    if (this.cachedSeries?.run !== run || this.cachedSeries.index !== index) this.cachedSeries = { run, index, rounds: [], state: [], radius: [], charge: [] };
    const series = this.cachedSeries;
    const after = series.rounds.at(-1) ?? run.nodes[index].since - 1;
    const more = await this.json(`${pathOf(run)}/nodes/${index}?after=${after}`);
    // The server may be a round ahead of the curves.
    for (let k = 0; k < more.state.length && after + k < run.rounds.length; k++) {
      series.rounds.push(after + k + 1);
      for (const column of ["state", "radius", "charge"]) series[column].push(more[column][k]);
    }
    return series;
  }

  report = async (run) => (await this.get(`${pathOf(run)}/report`)).blob();
}

const pathOf = (run) => `/${encodeURIComponent(run.field.id)}`;
