import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import type { Point } from "../../src/sweep/points.js";
import { fromRoot, latchwork, runOnce } from "../measure.js";
import { BRANCHES, type Settings, TRACE_FILES } from "./suite.js";

const KB = 8192;
const SIZES = "512B..64KB";
/** Its journal stays there, so a second run is short. */
const FOLDER = fromRoot("sweep/predictor-page");

/** Each curve's name on the page, and its argument to `sweep`. */
const CURVES = {
  bimodal: "bimodal",
  gshare: "gshare",
  PAs: "two-level:historyBits=1..16:historyTableBits=6..14",
  combining: "combining",
  tournament: "tournament",
  agree: "agree",
  filter: "filter",
  skewed: "skewed:historyBits=0..20",
  "enhanced skewed": "skewed:enhanced=true:historyBits=0..20",
  bimode: "bimode",
  "bimode-plus": "bimode-plus",
  "gshare-plus": "gshare-plus",
  "miss-bias": "miss-bias",
  "alias-detector": "alias-detector",
  "even-bimode": fromRoot("bench/predictor-page/even-bimode.ts"),
};

export type Curve = keyof typeof CURVES;
export const PLOTTED = (Object.keys(CURVES) as Curve[]).filter((name) => name !== "even-bimode");

interface Run {
  readonly curve: Curve;
  readonly storageBits: number;
  readonly trace: string;
  readonly missRate: number;
  readonly parameters: Settings;
}

const curveOf = (label: string): Curve =>
  (Object.keys(CURVES) as Curve[]).find((name) => CURVES[name] === label) ?? (label as Curve);

/** The one large sweep. */
export class Curves {
  readonly points: readonly Point[];
  readonly runs: readonly Run[];

  constructor() {
    const options = ["--sizes", SIZES, "--branches", String(BRANCHES), "--pc-shift", "auto", "-o", FOLDER, "--json"];
    const { stdout } = runOnce(latchwork("sweep", ...Object.values(CURVES), ...options, "--traces", ...TRACE_FILES));
    this.points = (JSON.parse(stdout) as { points: Point[] }).points.map((point) => ({
      ...point,
      predictor: curveOf(point.predictor),
    }));
    this.runs = parse<Record<string, string>>(readFileSync(join(FOLDER, "runs.csv")), { columns: true }).map((row) => ({
      curve: curveOf(row.predictor),
      storageBits: Number(row.storageBits),
      trace: row.trace,
      missRate: Number(row.missRate),
      parameters: Object.fromEntries(row.parameters.split(" ").map((pair) => pair.split("="))) as Settings,
    }));
  }

  of(curve: Curve): Point[] {
    return this.points.filter(({ predictor }) => predictor === curve);
  }

  /** The best point within a budget. */
  within(curve: Curve, kilobytes: number): Point {
    return this.of(curve).findLast(({ budgetBits }) => budgetBits <= kilobytes * KB)!;
  }

  /** The miss rate at exactly this cost, on the plotted line between the two nearest points. NaN beyond its ends. */
  at(curve: Curve, kilobytes: number): number {
    const [points, bits] = [this.of(curve), kilobytes * KB];
    const below = points.findLast(({ storageBits }) => storageBits <= bits);
    const above = points.find(({ storageBits }) => storageBits >= bits);
    if (!below || !above) return NaN;
    const along = Math.log(bits / below.storageBits) / Math.log(above.storageBits / below.storageBits) || 0;
    return below.missRate + along * (above.missRate - below.missRate);
  }

  /** The rates of the runs within a budget, and above half of it, on one trace. */
  ratesOn(
    trace: string,
    curve: Curve,
    kilobytes: number,
    accepts: (parameters: Settings) => boolean = () => true,
  ): number[] {
    const fits = (bits: number): boolean => bits <= kilobytes * KB && 2 * bits > kilobytes * KB;
    return this.runs
      .filter((run) => run.trace === trace && run.curve === curve && fits(run.storageBits) && accepts(run.parameters))
      .map(({ missRate }) => missRate);
  }
}
