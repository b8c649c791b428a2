import { existsSync } from "node:fs";
import type { Command } from "commander";
import { readText } from "../formats/read-file.js";
import { parseReservationTable, type ReservationTable, rowsOfTable } from "../formats/reservation-table/read.js";
import {
  bestCyclesIn,
  collisionVector,
  forbiddenLatencies,
  greedyCycle,
  MOST_CYCLES,
  MOST_STATES,
  stateDiagram,
  USUAL_MAX_CYCLES,
  USUAL_MAX_STATES,
} from "../models/pipelines/collisions.js";
import { plural } from "../netlist/errors.js";
import { claimOutputs, requireSvg } from "./files.js";
import { wholeNumber } from "./flag-values.js";
import { addJsonOption } from "./options.js";
import { printResult } from "./output.js";
import { describeDiagram, pictureOf, showAverage, showCycle, showState } from "./schedule-text.js";
import { table, wrote } from "./text.js";

interface ScheduleFlags {
  readonly output?: string;
  readonly maxStates: number;
  readonly maxCycles: number;
  readonly json?: boolean;
}

/** A mistyped table should be blamed as a table, and a mistyped name as a missing file. */
function readTable(argument: string): ReservationTable {
  const isFile = existsSync(argument) || /^[^\n]*\.[a-wyz]\w+$|^[^.X]*[a-wyz]{3}[^.X:]*$/.test(argument);
  return isFile ? parseReservationTable(readText(argument), argument) : parseReservationTable(argument);
}

async function run(argument: string, { output, maxStates, maxCycles, json }: ScheduleFlags): Promise<void> {
  requireSvg(output, "a state diagram");
  const reservations = readTable(argument);
  claimOutputs([output], [], { json });
  const { steps, segments } = reservations;
  const [rows, forbidden, vector] = [
    rowsOfTable(reservations),
    forbiddenLatencies(reservations),
    collisionVector(reservations),
  ];
  const diagram = stateDiagram(reservations, { maxStates });
  const [greedy, best] = [greedyCycle(reservations, { maxStates }), bestCyclesIn(diagram, maxCycles)];
  const lowerBound = Math.max(...segments.map(({ busy }) => busy.length));
  if (output !== undefined) {
    const picture = pictureOf(diagram, best);
    await (await import("../report/save-state-diagram.js")).saveStateDiagram(picture, output);
  }
  const result = { table: rows.join("/"), steps, segments, forbiddenLatencies: forbidden, collisionVector: vector };
  printResult(json, { ...result, ...diagram, lowerBound, greedy, best }, () => [
    `Reservation table ${result.table}`,
    ...table(segments.map(({ name }, at) => [`  ${name}`, [...rows[at]].join(" ")])),
    `Forbidden latencies: ${forbidden.join(", ") || "none"}`,
    `Collision vector: ${showState(vector)}`,
    ...describeDiagram(diagram),
    `Greedy cycle, average latency ${showAverage(greedy)}:`,
    `  ${showCycle(greedy)}`,
    `Best ${best.cycles.length > 1 || best.hasMore ? "cycles" : "cycle"}, average latency ${showAverage(best.cycles[0])}:`,
    ...best.cycles.map((cycle) => `  ${showCycle(cycle)}`),
    ...(best.hasMore ? ["  and more; --max-cycles says how many to list"] : []),
    `The busiest segment is used for ${plural(lowerBound, "step")}, so it works ${Math.round((100 * lowerBound) / best.average)}% of the time at best.`,
    ...wrote(output),
  ]);
}

export function define(command: Command): void {
  addJsonOption(command)
    .description("find the state diagram and the best cycles of a pipeline's reservation table")
    .argument("<table>", "rows such as X...X./.X...X/..X.../...X.., or a text, CSV or Markdown file that holds them")
    .option("-o, --output <file>", "draw the state diagram as .svg")
    .option("--max-states <number>", "give up beyond this many states", wholeNumber(1, MOST_STATES), USUAL_MAX_STATES)
    .option(
      "--max-cycles <number>",
      "list no more than this many best cycles",
      wholeNumber(1, MOST_CYCLES),
      USUAL_MAX_CYCLES,
    )
    .action(run);
}
