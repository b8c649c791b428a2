import type { ModelStep } from "latchwork";
import type { Hazard } from "./queue-machine.js";

/** Origins are addresses. `stuckAt` is the instruction that showed the hazard. */
export function hazardError(hazard: Hazard, stuckAt: number, lineOf: (address: number) => number): ModelStep["error"] {
  const { queue, origin: address } = hazard;
  switch (hazard.kind) {
    case "starvation":
      return {
        address,
        problem: `this starves: it takes a value from ${queue}, which is empty`,
        cure: `Send a value to ${queue} before this instruction. Each value is used once; DUP makes two.`,
      };
    case "race":
      return {
        address,
        problem: `this races on ${queue}: its result could arrive before the one that another unit sends from line ${lineOf(hazard.rival)}`,
        cure: "Send both from one unit, order them with SEQ, or make this one depend on the use of the other.",
      };
    case "overflow": {
      const [first, second] = hazard.holders.map(lineOf);
      const lines = first === second ? `line ${first}` : `lines ${first} and ${second}`;
      return {
        address,
        problem: `this overflows ${queue}, which is full with two values from ${lines}, and stays so until the processor stops at line ${lineOf(stuckAt)}`,
        cure: `Use a value from ${queue} sooner. An instruction's own operands keep their places until its last result has left it.`,
      };
    }
  }
}
