import type { HarpParameters } from "../parameters.js";
import type { Unit } from "./instruction.js";

export interface SlotAbilities {
  readonly units: readonly Unit[];
  /** Places to the left; negative ones are to the right. */
  readonly shifts: readonly number[];
  /** Whether it can take a 32-bit literal from the next slot. */
  readonly takesLongLiteral: boolean;
}

const USUAL_SHIFTS = [1, 2, 4, -1, -2, -3, -4];

/** iHARP's pipelines, P0 to P3. */
const PIPELINES: readonly SlotAbilities[] = [
  { units: ["memory"], shifts: USUAL_SHIFTS, takesLongLiteral: true },
  { units: ["branch", "special"], shifts: USUAL_SHIFTS, takesLongLiteral: false },
  { units: ["memory", "boolean"], shifts: USUAL_SHIFTS, takesLongLiteral: true },
  { units: ["branch", "trap"], shifts: [1, 3, 4, 8, -5, -6, -8], takesLongLiteral: false },
];

/** In a narrower machine the pipelines wrap round, so that no ability is lost. A fifth slot is another P0. */
function abilitiesOfSlot(slot: number, slots: number): SlotAbilities {
  const merged = PIPELINES.filter((_, pipeline) => pipeline % slots === slot % PIPELINES.length);
  return {
    units: [...new Set<Unit>(["none", "alu", "comparator", ...merged.flatMap(({ units }) => units)])],
    shifts: [...new Set(merged.flatMap(({ shifts }) => shifts))],
    takesLongLiteral: slot + 1 < slots && merged.some((each) => each.takesLongLiteral),
  };
}

/** A member of the family: its parameters, with no more ports than its slots can use, and what each slot can do. */
export interface HarpMachine extends HarpParameters {
  readonly pipelines: readonly SlotAbilities[];
}

export function machineOf(parameters: HarpParameters): HarpMachine {
  const { slots } = parameters;
  const pipelines = Array.from({ length: slots }, (_, slot) => abilitiesOfSlot(slot, slots));
  const addressUnits = pipelines.filter(({ units }) => units.includes("memory")).length;
  return {
    ...parameters,
    pipelines,
    writePorts: Math.min(parameters.writePorts, slots),
    memoryPorts: Math.min(parameters.memoryPorts, addressUnits),
  };
}
