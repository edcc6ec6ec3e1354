// The days that are left to the run in progress, as the server last forecast them.
import { byId, setText } from "./dom.js";
import { duration, figure, level, moment } from "./format.js";

export function showForecast(forecast) {
  const line = byId("forecast");
  if (!line) return;
  line.hidden = !forecast;
  if (!forecast) return;
  const [lead, detail] = describe(forecast);
  setText(line.firstElementChild, lead);
  setText(line.lastElementChild, detail);
}

function describe({ verdict, days_left, coverage_target, end, earliest, latest, open_ended }) {
  const target = level(coverage_target);
  const day = ({ day }) => figure(day, 1);
  if (verdict === "below") return ["No days left", `Coverage has been below ${target} since day ${day(end)}.`];
  if (verdict === "outlasts") return [`More than ${duration(days_left)} left`, `Coverage still meets ${target} on day ${day(end)}, where the forecast stops.`];
  const range = earliest.day < latest.day ? ` Range: day ${day(earliest)} to ${day(latest)}${open_ended ? " or later" : ""}.` : "";
  return [`${duration(days_left)} left`, `Coverage is forecast to fall below ${target} on ${moment(end.date)} (day ${day(end)}).${range}`];
}
