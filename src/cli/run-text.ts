import { plural, withCommas } from "../netlist/errors.js";
import { formatTime } from "../netlist/time.js";
import { readValues } from "../testing/processors/listing.js";
import type { Processor } from "../testing/processors/processor.js";
import type { Program } from "../testing/processors/program.js";
import type { RunResult } from "../testing/processors/run.js";
import { andMore, percent } from "./text.js";

const [MOST_VALUES_SHOWN, LINE_WIDTH] = [64, 110];

/** JSON's numbers are exact only up to 2^53, so a larger one is a string. */
const jsonNumber = (value: bigint): number | string =>
  Number.isSafeInteger(Number(value)) ? Number(value) : String(value);

export function runAsJson({ code }: Program, result: RunResult): object {
  return {
    ...result,
    codeWords: code.length,
    registers: Object.fromEntries(Object.entries(result.registers).map(([name, value]) => [name, jsonNumber(value)])),
    data: Object.fromEntries(Object.entries(result.data).map(([name, values]) => [name, values.map(jsonNumber)])),
  };
}

function wrapped(title: string, items: readonly string[]): string[] {
  const lines = [`${title}:`];
  for (const item of items) {
    if (lines.at(-1)!.length + item.length >= LINE_WIDTH) lines.push(" ");
    lines[lines.length - 1] += ` ${item}`;
  }
  return lines;
}

/** The data that the program changed, apart from scratch space, whose label starts with _. */
export function describeData(program: Program, { data }: RunResult): string[] {
  return program.dataItems.flatMap((item) => {
    const { name, count } = item;
    const isChanged = readValues(program.data, item).some((before, index) => before !== data[name][index]);
    const rest = andMore(count - MOST_VALUES_SHOWN);
    return isChanged && !name.startsWith("_")
      ? wrapped(name, [...data[name].slice(0, MOST_VALUES_SHOWN).map(String), ...rest])
      : [];
  });
}

function describeRegisters({ registers }: RunResult): string[] {
  const inUse = Object.entries(registers).flatMap(([name, value]) => (value === 0n ? [] : `${name}=${value}`));
  return wrapped("Registers that are not 0", inUse.length > 0 ? inUse : ["none"]);
}

export function describeTotals({ isClockless }: Processor, result: RunResult): string {
  const { cycles, engine, instructions, words, slotUse, time } = result;
  const done = plural(instructions, "instruction");
  const how = engine
    ? `gates on the ${engine} engine, ${isClockless ? "agreeing" : "in step"} with the model`
    : "model only";
  if (time !== undefined)
    return `${done} in ${formatTime(time)} (${formatTime(Math.round(time / instructions))} each); ${how}`;
  if (isClockless) return `${done}; ${how}`;
  const rate =
    slotUse.length > 1
      ? `in ${plural(words, "word")} (${(instructions / words).toFixed(2)} a word)`
      : `(${(cycles / instructions).toFixed(2)} cycles each)`;
  return `${plural(cycles, "cycle")}, ${done} ${rate}; ${how}`;
}

function describeCode({ code }: Program, { slotUse, words }: RunResult): string[] {
  if (slotUse.length === 1) return [];
  return [
    `Slot use: ${slotUse.map((count) => percent(count, words)).join(", ")}; the code has ${plural(code.length, "word")}`,
  ];
}

function describeCounts({ counts }: RunResult): string[] {
  const items = Object.entries(counts).map(
    ([name, value]) => `${name}=${Number.isInteger(value) ? withCommas(value) : value.toFixed(2)}`,
  );
  return items.length > 0 ? wrapped("Counts", items) : [];
}

export function describeRun(processor: Processor, program: Program, result: RunResult): string[] {
  return [
    `${processor.name}: ${describeTotals(processor, result)}`,
    ...describeCode(program, result),
    ...describeCounts(result),
    ...describeData(program, result),
    ...describeRegisters(result),
  ];
}
