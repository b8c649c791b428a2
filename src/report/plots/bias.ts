import { withCommas } from "../../netlist/errors.js";
import { BIAS_ROLES, BIAS_WORDS, type BiasAnalysis } from "../../testing/predictors/analyses/bias-classes.js";
import { type Markup, markup } from "../markup.js";
import { type Axis, figure, Frame, SERIES_COLOURS } from "./figure.js";

interface BiasPanel {
  readonly title: string;
  readonly bias: BiasAnalysis;
}

const [TOP, HEIGHT, PANEL, WIDTH] = [40, 220, 310, 800];
const COLOURS = [SERIES_COLOURS[0], SERIES_COLOURS[1], SERIES_COLOURS.at(-1)];

const shareAxis = (title: string): Axis => ({
  title,
  place: (share) => share,
  ticks: [0, 25, 50, 75, 100].map((percent) => [percent / 100, `${percent}%`]),
});

function drawPanel({ title, bias: { profile, counters } }: BiasPanel, index: number): Markup {
  const across = shareAxis(`The ${withCommas(counters)} counters that were used, by their weakly biased share`);
  const frame = new Frame(TOP + PANEL * index, HEIGHT, across, shareAxis("Share of a counter's uses"));
  // Each layer reaches from the bottom to the top of its role, and the lower ones are painted over it.
  const layers = BIAS_ROLES.map((role, layer) => {
    const steps = profile.map((shares, group) => {
      const top = BIAS_ROLES.slice(0, layer + 1).reduce((sum, each) => sum + shares[each], 0);
      return `V${frame.y(top)}H${frame.x((group + 1) / profile.length)}`;
    });
    const [x, y] = [frame.right + 18, frame.top + 20 * (BIAS_ROLES.length - 1 - layer)];
    return markup(
      "g",
      {},
      markup("path", { d: `M${frame.left} ${frame.bottom}${steps.join("")}V${frame.bottom}z`, fill: COLOURS[layer] }),
      markup("rect", { x, y, width: 12, height: 12, fill: COLOURS[layer] }),
      markup("text", { x: x + 18, y: y + 10 }, BIAS_WORDS[role]),
    );
  });
  return markup("g", {}, frame.draw(title), layers.reverse());
}

/** How each counter's uses divide among the bias classes: one panel for each run. */
export function biasPlot(panels: readonly BiasPanel[]): string {
  return figure("Bias classes", WIDTH, PANEL * panels.length, panels.map(drawPanel));
}
