// Formats numbers and times, by the same rules as the Go package internal/say.

const formats = [0, 1, 2, 3, 4].map((digits) => new Intl.NumberFormat("en", { maximumFractionDigits: digits }));

export const figure = (value, digits = 0) => formats[digits].format(value);

// Rounds down, so that coverage just short of a level never reads as that level.
export const percent = (share) => `${figure(Math.floor(share * 1e4 + 1e-5) / 100, 2)}%`;

// A share that someone chose, such as a target, reads as it was given.
export const level = (share) => `${figure(100 * share, 4)}%`;

export function dayNumber(days) {
  const scale = days < 1 ? 1e4 : 1e2;
  return figure(Math.round(days * scale) / scale, 4);
}

// The noun agrees with the number as it is written.
export const counted = (n, thing, text = figure(n, 2)) => `${text} ${thing}${text === "1" ? "" : "s"}`;

export const dayCount = (days) => counted(days, "day", dayNumber(days));

export const metres = (m) => (m >= 1000 ? `${figure(m / 1000, 2)} km` : `${figure(m, 2)} m`);

export const ampHours = (mAh) => (mAh >= 10000 ? `${figure(mAh / 1000, 1)} Ah` : `${figure(mAh, mAh < 10 ? 2 : 0)} mAh`);

export const moment = (time) => new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

const timeUnits = [["day", 86400], ["hour", 3600], ["minute", 60]];

export function ago(time) {
  const seconds = (Date.now() - new Date(time)) / 1000;
  const [unit, size] = timeUnits.find(([, size]) => seconds >= size) ?? [];
  return unit ? `${counted(Math.floor(seconds / size), unit)} ago` : "under a minute ago";
}

export function duration(days) {
  const seconds = Math.round(days * 86400);
  const [unit, size] = timeUnits.find(([, size]) => seconds >= size) ?? ["second", 1];
  return counted(Math.round((10 * seconds) / size) / 10, unit);
}

const basisNames = {
  reported: "from the agents’ reports",
  lease: "from the agents’ leases",
  unknown: "without an account from some nodes, so coverage is a lower bound",
};

// Says why a round was not planned, and how its radii are known.
export const gapLabel = ({ gap, basis }) => `Gap: ${gap}. Settled ${basisNames[basis] ?? basis}.`;

export const stateNames = { a: "awake", s: "asleep", d: "dead", l: "lost" };

export const overrideNames = { node_forced_on: "forced on", node_forced_off: "forced off", node_retired: "retired" };

export const runLabel = (field) => `${field.name || "run"} · ${field.policy} · ${field.id.slice(0, 6)}`;

// The largest of 1, 2 or 5 times a power of ten that is at most limit.
export function roundStep(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((m) => m * power <= limit) ?? 1);
}
