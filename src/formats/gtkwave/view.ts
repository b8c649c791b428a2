import { basename } from "node:path";
import { type DumpSignal, isRealOrString, pathOf, widthOf } from "../vcd/declarations.js";
import { VcdReader } from "../vcd/reader.js";

export const GENERATED_VIEW = "[*] Written by Latchwork, and written again unless GTKWave has saved it.\n";

/** The flags of a row, which are GTKWave's own. */
const Row = { binary: "@28", hex: "@22", decimal: "@24", text: "@20", groupStart: "@800200", groupEnd: "@1000200" };
const [MOST_AT_THE_TOP, MOST_INSIDE, MOST_TIMES_SHOWN, EDGES_WITH_TEXT] = [64, 48, 44, 14];
/** At zoom 0, GTKWave gives each tick 200 pixels. */
const [PIXELS_A_TICK, WAVE_PIXELS] = [200, 900];

function rowOf(signal: DumpSignal): string[] {
  const width = widthOf(signal);
  const flags = isRealOrString(signal) ? Row.text : width === 1 ? Row.binary : width <= 8 ? Row.decimal : Row.hex;
  return [flags, pathOf(signal) + (width > 1 && signal.range ? `[${signal.range.join(":")}]` : "")];
}

const groupOf = (title: string, signals: readonly DumpSignal[]): string[] =>
  signals.length === 0 ? [] : [Row.groupStart, `-${title}`, ...signals.flatMap(rowOf), Row.groupEnd, `-${title}`];

/** A view of a dump's first moments, with the top module's signals and some below it, registers first. */
export async function gtkwaveView(dump: string): Promise<string[]> {
  const reader = new VcdReader(dump);
  const times: number[] = [];
  const edges: number[] = [];
  for await (const moments of reader.batches()) {
    const clock = reader.declarations
      .signals()
      .find((signal) => widthOf(signal) === 1 && /clk|clock|_req$/i.test(signal.name));
    for (const { time, changes } of moments) {
      times.push(Number(time / reader.declarations.tick));
      if (!clock || changes.some(({ variable }) => variable === clock.parts[0])) edges.push(times.at(-1)!);
    }
    if (edges.length >= MOST_TIMES_SHOWN || times.length >= 100 * MOST_TIMES_SHOWN) break;
  }
  const signals = reader.declarations.signals();
  const depth = signals.reduce((least, { scope }) => Math.min(least, scope.length), Infinity);
  const outermost = signals.filter(({ scope }) => scope.length === depth);
  // A port of an instance is mostly another name for something that is already there.
  const shown = new Set(outermost.map(({ parts }) => parts[0]));
  const isRegister = ({ parts }: DumpSignal): number => Number(parts[0].type === "reg");
  const inner = signals
    .toSorted((a, b) => isRegister(b) - isRegister(a) || a.scope.length - b.scope.length)
    .filter(({ parts }) => !shown.has(parts[0]) && shown.add(parts[0]));
  const edgesShown = outermost.some(isRealOrString) ? EDGES_WITH_TEXT : MOST_TIMES_SHOWN;
  const [start = 0, end = times.at(-1) ?? 0] = [times.at(0), edges.at(edgesShown - 1)];
  const zoom = -Math.log2((Math.max(1, end - start) * PIXELS_A_TICK) / WAVE_PIXELS);
  const lines = [
    `[dumpfile] "${basename(dump).replace(/["\p{Cc}]/gu, "_")}"`,
    `[timestart] ${start}`,
    "[size] 1400 800",
    `*${zoom.toFixed(6)}${" -1".repeat(27)}`,
    "[sst_width] 200",
    "[signals_width] 280",
    "[sst_expanded] 1",
    ...outermost.filter(isRealOrString).flatMap(rowOf),
    ...outermost
      .filter((signal) => !isRealOrString(signal))
      .slice(0, MOST_AT_THE_TOP)
      .flatMap(rowOf),
    ...groupOf("Inside", inner.slice(0, MOST_INSIDE)),
  ];
  return [GENERATED_VIEW, ...lines.map((line) => `${line}\n`)];
}
