import type { InputValues, Random } from "latchwork";
import { parseReservationTable } from "latchwork/models";
import type { DavidsonParameters } from "./parameters.js";

/** How often each input is high. The first spell shows the greedy cycle, and only the last has collisions. */
const SPELLS = [
  { request: 1, force: 0 },
  { request: 0.5, force: 0 },
  { request: 0.15, force: 0 },
  { request: 0.5, force: 0.2 },
];

export function* stimulus({ table }: DavidsonParameters, random: Random): Generator<InputValues> {
  const cycles = 6 * parseReservationTable(table).steps;
  for (;;)
    for (const { request, force } of SPELLS)
      for (let cycle = 0; cycle < cycles; cycle++)
        yield { request: random.chance(request), force: random.chance(force) };
}
