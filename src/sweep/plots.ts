import { plural, withCommas } from "../netlist/errors.js";
import { grouped } from "../netlist/groups.js";
import { doublingAxis, linearAxis } from "../report/plots/axes.js";
import type { Axis } from "../report/plots/figure.js";
import { linePlot } from "../report/plots/lines.js";
import { describeParameters, type Point } from "./points.js";
import { formatSize } from "./sizes.js";

function plot(
  title: string,
  points: readonly Point[],
  across: (point: Point) => number | null | undefined,
  axisFor: (values: number[]) => Axis,
): string | undefined {
  const series = [...grouped(points, ({ predictor }) => predictor)].map(([name, own]) => ({
    name,
    points: own.flatMap((point) => {
      const note = `${point.missRate.toFixed(2)}% at ${formatSize(point.storageBits)}, ${describeParameters(point.parameters)}`;
      const x = across(point);
      return typeof x === "number" ? [{ x, y: point.missRate, note }] : [];
    }),
  }));
  const shown = series.flatMap((each) => each.points);
  if (shown.length === 0) return undefined;
  const up = linearAxis(
    points.some(({ predicts }) => predicts === "value") ? "Mispredictions" : "Mispredicted branches",
    shown.map(({ y }) => y),
    (rate) => `${rate}%`,
  );
  return linePlot(title, axisFor(shown.map(({ x }) => x)), up, series);
}

const overTraces = (traces: number): string => (traces === 1 ? "" : `, mean of ${plural(traces, "trace")}`);

export const storagePlot = (points: readonly Point[], traces: number): string =>
  plot(
    `Miss rate against storage${overTraces(traces)}`,
    points,
    (point) => point.storageBits,
    (values) => doublingAxis("Storage", values, formatSize),
  )!;

/** Nothing, if no predictor has a circuit. */
export const periodPlot = (points: readonly Point[], traces: number): string | undefined =>
  plot(
    `Miss rate against clock period${overTraces(traces)}`,
    points,
    (point) => point.minPeriod,
    (values) => linearAxis("Minimum period in ps (generic delays; the inputs have half a cycle)", values, withCommas),
  );
