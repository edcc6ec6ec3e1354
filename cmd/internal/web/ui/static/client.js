// Talks to the server. The token travels only in a header and lives only in the
// tab, so it reaches no log, no history and no other site.
import { Run } from "./run.js";

const patience = 60000; // milliseconds; the first look at a long run reads its whole journal
const listPatience = 5000;

// The server answered, and said no.
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export class Client {
  live = true;
  token = sessionStorage.getItem("token") ?? "";
  runs = new Map();

  useToken(token) {
    this.token = token;
    sessionStorage.setItem("token", token);
  }

  async get(path, wait = patience) {
    const headers = this.token ? { Authorization: `Bearer ${this.token}` } : {};
    const answer = await fetch(`data/runs${path}`, { headers, signal: AbortSignal.timeout(wait) });
    if (!answer.ok) throw new Refusal(answer.status, await answer.text());
    return answer;
  }

  json = async (path, wait) => (await this.get(path, wait)).json();

  list = () => this.json("", listPatience);

  // Brings these runs up to date, and forgets all others.
  async follow(ids) {
    this.runs = new Map(ids.map((id) => [id, this.runs.get(id) ?? new Run()]));
    const runs = [...this.runs.values()];
    const news = await Promise.all(ids.map((id, i) => this.json(`/${encodeURIComponent(id)}?after=${runs[i].rounds.length}`)));
    return runs.map((run, i) => run.absorb(news[i]));
  }

  stops = (run) => run.rounds.map((_, i) => i + 1);

  frame = (run, round) => this.json(`${pathOf(run)}/rounds/${round}`);

  async life(run, index) {
    if (this.kept?.run !== run || this.kept.index !== index) this.kept = { run, index, rounds: [], state: [], radius: [], charge: [] };
    const life = this.kept;
    const after = life.rounds.at(-1) ?? run.nodes[index].since - 1;
    const more = await this.json(`${pathOf(run)}/nodes/${index}?after=${after}`);
    // The server may be a round ahead of the curves.
    for (let k = 0; k < more.state.length && after + k < run.rounds.length; k++) {
      life.rounds.push(after + k + 1);
      for (const column of ["state", "radius", "charge"]) life[column].push(more[column][k]);
    }
    return life;
  }

  report = async (run) => (await this.get(`${pathOf(run)}/report`)).blob();
}

const pathOf = (run) => `/${encodeURIComponent(run.field.id)}`;
