import { plural } from "../../netlist/errors.js";
import { addTo } from "../../netlist/groups.js";
import type { ProgramPlaces } from "./model-run.js";
import type { Execution, FreeRun, State, Step } from "./program.js";

type Values = Readonly<Record<string, bigint>>;

export const stateOf = (execution: Execution): State => ({
  registers: execution.registers(),
  memory: execution.memory(),
});

function firstDifferent(gates: Values, model: Values): string | undefined {
  return [...Object.keys(model), ...Object.keys(gates)].find((name) => gates[name] !== model[name]);
}

const slotList = (mask: number): string =>
  [...mask.toString(2)]
    .reverse()
    .flatMap((digit, slot) => (digit === "1" ? slot : []))
    .join(" ") || "none";

const stopping = (stop: number | undefined): string => (stop === undefined ? "go on" : `stop with cause ${stop}`);

/** In words, the first way in which the gates' step is not the model's. */
function differenceOfSteps(gates: Step, model: Step): string | undefined {
  if (gates.address !== model.address) return `they run word ${gates.address}, and should run word ${model.address}`;
  if (gates.slots !== model.slots)
    return `the slots that they run are ${slotList(gates.slots)}, and should be ${slotList(model.slots)}`;
  const place = firstDifferent(gates.writes, model.writes);
  if (place)
    return `they write ${gates.writes[place] ?? "nothing"} to ${place}, and should write ${model.writes[place] ?? "nothing"}`;
  if (gates.stop !== model.stop) return `they ${stopping(gates.stop)}, and should ${stopping(model.stop)}`;
  return gates.cycles === model.cycles ? undefined : `they take ${gates.cycles} cycles to get here`;
}

function differenceOfStates(gates: State, { registers, memory }: State): string | undefined {
  const name = firstDifferent(gates.registers, registers);
  if (name) return `${name} is ${gates.registers[name]}, and should be ${registers[name]}`;
  const address = memory.findIndex((byte, at) => byte !== gates.memory[at]);
  return address < 0
    ? undefined
    : `byte 0x${address.toString(16)} is ${gates.memory[address]}, and should be ${memory[address]}`;
}

/** Compares every word for `cycles`, and the whole state if the program ends then. It throws at the first difference. */
export function runInStep(
  gates: Execution,
  model: Execution,
  cycles: number,
  places: ProgramPlaces,
  onProgress?: (fraction: number) => void,
): State {
  let step: Step;
  do {
    step = model.step();
    const difference = differenceOfSteps(gates.step(), step);
    if (difference)
      throw places.errorAt(
        step.address,
        `the gates differ from the model after ${plural(step.cycles, "cycle")}: ${difference}`,
      );
    onProgress?.(step.cycles / cycles);
  } while (step.cycles < cycles);
  const state = stateOf(gates);
  const difference = step.stop !== undefined && differenceOfStates(state, stateOf(model));
  if (difference) throw places.errorAt(step.address, `the gates differ from the model at the end: ${difference}`);
  return state;
}

/** Throws unless a clockless circuit stored the model's values in each place, in the model's order, and ended as it did. */
export function compareFreeRun(gates: FreeRun, model: Execution, places: ProgramPlaces): void {
  const stored = new Map<string, bigint[]>();
  for (const [place, value] of gates.writes.toReversed()) addTo(stored, place, value);
  let step: Step;
  const refuse = (difference: string): never => {
    throw places.errorAt(
      step.address,
      `the gates differ from the model after ${plural(step.cycles, "word")}: ${difference}`,
    );
  };
  do {
    step = model.step();
    for (const [place, wanted] of Object.entries(step.writes)) {
      const value = stored.get(place)?.pop();
      if (value !== wanted) refuse(`they write ${value ?? "nothing"} to ${place}, and should write ${wanted}`);
    }
  } while (step.stop === undefined);
  for (const [place, values] of stored) if (values.length > 0) refuse(`they also write ${values.at(-1)} to ${place}`);
  if (gates.stop !== step.stop) refuse(`they ${stopping(gates.stop)}, and should ${stopping(step.stop)}`);
  const difference = differenceOfStates(gates, stateOf(model));
  if (difference) refuse(difference);
}
