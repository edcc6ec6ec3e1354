// The colours of canvases, which style sheets cannot reach. Charge runs from
// light yellow to dark blue, so that it can be read from lightness alone.

export const chargeSteps = 16;

function ramp(...stops) {
  return Array.from({ length: chargeSteps }, (_, i) => {
    const at = (i / (chargeSteps - 1)) * (stops.length - 1);
    const k = Math.min(Math.floor(at), stops.length - 2);
    return `rgb(${stops[k].map((v, c) => Math.round(v + (stops[k + 1][c] - v) * (at - k)))})`;
  });
}

const lightPalette = {
  paper: "#ffffff", ink: "#17212e", outline: "#66758a", covered: "#e9f2fa", disk: "#0072b214", rim: "#0072b233",
  border: "#3f6488", bare: "#fbd9c2", hatch: "#d55e00", edge: "#17212e", dead: "#7d8794", echo: "#b5179e", chosen: "#17212e1f",
  charge: ramp([255, 221, 64], [62, 178, 150], [28, 56, 140]),
};

const darkPalette = {
  paper: "#161d27", ink: "#e8edf4", outline: "#8493a8", covered: "#172636", disk: "#56b4e912", rim: "#56b4e930",
  border: "#7fa6c9", bare: "#4d2a12", hatch: "#f0883e", edge: "#e8edf4", dead: "#8792a1", echo: "#ff8be8", chosen: "#ffffff29",
  charge: ramp([255, 226, 84], [52, 176, 150], [52, 84, 200]),
};

const darkScheme = matchMedia("(prefers-color-scheme: dark)");
let printing = false;
addEventListener("beforeprint", () => (printing = true));
addEventListener("afterprint", () => (printing = false));

export const palette = () => (darkScheme.matches && !printing ? darkPalette : lightPalette);

export function onPalette(repaint) {
  darkScheme.addEventListener("change", repaint);
  addEventListener("beforeprint", repaint);
  addEventListener("afterprint", repaint);
}
