// The list of runs: a link to each, and a box to overlay it on the one shown.
import { lineStyles, swatch } from "./chart.js";
import { byId, el, replaceKeepingFocus, setText } from "./dom.js";
import { counted, figure, moment } from "./format.js";

export class RunList {
  // overlay is called with a run's id, and whether it is ticked.
  constructor(overlay) {
    this.overlay = overlay;
    const wide = matchMedia("(min-width: 1100px)");
    const fold = () => (byId("runs-fold").open = wide.matches);
    wide.addEventListener("change", fold);
    byId("runs").addEventListener("click", (e) => e.target.closest("a") && fold());
    fold();
  }

  // shown has the ids of the run on the map and of those overlaid.
  show(listings, shown) {
    const state = JSON.stringify([listings, shown]);
    if (state === this.state) return;
    this.state = state;
    byId("runs-fold").hidden = !listings.length;
    setText(byId("runs-count"), figure(listings.length));
    replaceKeepingFocus(byId("runs"), listings.map((listing) => this.item(listing, shown)));
  }

  item({ run_id: id, name, policy, nodes, status, started_at }, shown) {
    const place = shown.indexOf(id);
    const box = el("input", {
      type: "checkbox", "data-key": `overlay ${id}`, "aria-label": `Overlay ${name} ${id.slice(0, 6)}`, change: () => this.overlay(id, box.checked),
    });
    box.checked = place >= 0;
    box.disabled = place === 0 || (place < 0 && shown.length >= lineStyles);
    return el("li", { "data-run": id },
      el("label", {}, box),
      el("a", { href: `#${new URLSearchParams({ run: id })}`, "data-key": id, "aria-current": place === 0 },
        el("span", {}, el("b", {}, name || id.slice(0, 6)), place >= 0 && shown.length > 1 ? swatch(place) : "",
          status === "finished" ? "" : el("span", { class: "pill", "data-status": status }, status)),
        el("small", {}, `${policy} · ${counted(nodes, "node")} · ${id.slice(0, 6)}`),
        el("small", {}, moment(started_at))));
  }
}
