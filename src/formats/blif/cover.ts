import { Cell } from "../../netlist/cells.js";
import { LatchworkError, plural, quote } from "../../netlist/errors.js";
import type { Gates } from "../../netlist/gates.js";
import { HIGH, LOW, type Net } from "../../netlist/logic.js";
import type { Command } from "./outline.js";

/** The rows of a multiplexer whose inputs are select, whenOne and whenZero, sorted. */
export const MUX_ROWS = ["0-1", "11-"];

/** The AND of a row's literals, or its inverse. Where they are all inverted, a NOR saves the inverters. */
function product(gates: Gates, inputs: readonly Net[], cube: string, inverted: boolean): Net {
  if (!cube.includes("1"))
    return gates.gate(
      inverted ? Cell.or : Cell.nor,
      inputs.filter((_, index) => cube[index] === "0"),
    );
  const literals = inputs.flatMap((net, index) =>
    cube[index] === "-" ? [] : cube[index] === "1" ? net : gates.not(net),
  );
  return gates.gate(inverted ? Cell.nand : Cell.and, literals);
}

function readRows({ rows, source }: Command, inputCount: number): { cubes: string[]; listsZeros: boolean } {
  const values = new Set<string>();
  const cubes = rows.map((row) => {
    const [, cube = "", value] = (/^(?:([01-]+)\s+)?([01])$/.exec(row) ?? []) as (string | undefined)[];
    if (value === undefined || cube.length !== inputCount) {
      throw new LatchworkError(
        `the row ${quote(row)} does not fit this table of ${plural(inputCount, "input")}`,
        "A row is a 0, 1 or - for each input, a space, then 0 or 1.",
        source,
      );
    }
    values.add(value);
    return cube;
  });
  if (values.size > 1)
    throw new LatchworkError("this table has rows for both 0 and 1", "List only one of them.", source);
  return { cubes, listsZeros: values.has("0") };
}

/** The gates for a `.names` table. One that is a plain gate becomes that gate. */
export function buildCover(gates: Gates, inputs: readonly Net[], command: Command): Net {
  const { cubes, listsZeros } = readRows(command, inputs.length);
  if (cubes.length === 0) return LOW;
  if (cubes.some((cube) => !/[01]/.test(cube))) return listsZeros ? LOW : HIGH;
  if (cubes.length === 1) return product(gates, inputs, cubes[0], listsZeros);
  const shape = cubes.length === 2 ? cubes.toSorted().join() : "";
  if (shape === "01,10" || shape === "00,11")
    return gates.gate((shape === "00,11") !== listsZeros ? Cell.xnor : Cell.xor, inputs);
  if (shape === MUX_ROWS.join() && !listsZeros) return gates.mux(inputs[0], inputs[1], inputs[2]);
  if (cubes.every((cube) => /^-*0-*$/.test(cube)))
    return gates.gate(
      listsZeros ? Cell.and : Cell.nand,
      cubes.map((cube) => inputs[cube.indexOf("0")]),
    );
  return gates.gate(
    listsZeros ? Cell.nor : Cell.or,
    cubes.map((cube) => product(gates, inputs, cube, false)),
  );
}
