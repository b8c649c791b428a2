import { FORMS, type Instruction, QUEUES, UNITS } from "../isa.js";

/** The units and queues of a machine, by name. One unit is called `branch`. */
export interface Layout {
  readonly units: readonly string[];
  /** At most 32. */
  readonly queues: readonly string[];
}

/** All that the queues see of an instruction. */
export interface QueueUse {
  readonly unit: string;
  readonly pops: readonly string[];
  /** In the order in which they are sent. */
  readonly pushes: readonly string[];
}

export const SCALP_LAYOUT: Layout = { units: UNITS, queues: QUEUES };

export const recordOf = <T>(names: readonly string[], valueOf: (name: string, index: number) => T): Record<string, T> =>
  Object.fromEntries(names.map((name, index) => [name, valueOf(name, index)]));

export function queueUseOf({ operation, targets, immediate }: Instruction): QueueUse {
  const { unit, pops } = FORMS[operation];
  return {
    unit,
    pops: immediate === undefined ? pops : pops.filter((queue) => queue !== "alub"),
    pushes: operation === "BRL" ? ["LINK"] : operation === "SEQ" ? [targets[0], targets[0]] : targets,
  };
}
