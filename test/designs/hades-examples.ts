// The examples of Elston, Christianson, Findlay and Steven, and those that follow from their rules, as whole programs.

export interface Example {
  readonly text: string;
  readonly registers: Readonly<Record<string, bigint>>;
  /** The addresses of the instructions that run, in order. */
  readonly path?: readonly number[];
}

const delayedBranch = (relation: string): string => `
        ${relation} b1, r0, 0
        bt b1, target, 2
        add r1, r0, 1
        add r2, r0, 2
        add r3, r0, 3
        add r4, r0, 4
target: trap`;

export const EXAMPLES: Readonly<Record<string, Example>> = {
  "H1, forwarding": {
    text: "mov r2, 5; mov r3, 7\nadd r1, r2, r3; sub r4, r3, r1\ntrap",
    registers: { R1: 12n, R4: -5n },
  },
  "H2, a branch that is taken": { text: delayedBranch("eq"), registers: { R2: 2n, R3: 0n }, path: [0, 4, 8, 12, 24] },
  "H2, a branch that is not": {
    text: delayedBranch("ne"),
    registers: { R2: 2n, R3: 3n },
    path: [0, 4, 8, 12, 16, 20, 24],
  },
  "H4, a stale tag": { text: "add r1, r0, 1; add r1, r0, 2; add r2, r1, 0\ntrap", registers: { R2: 2n } },
  "H5, write after write": {
    text: "mov r2, -3; mov r3, -5\nmul r1, r2, r3; add r1, r0, 9\ntrap",
    registers: { R1: 9n },
  },
  "H6, overtaking": {
    text: "mov r2, -3; mov r3, -5\nmul r1, r2, r3; add r4, r1, 1; sll r5, r2, 1\ntrap",
    registers: { R1: 15n, R4: 16n, R5: -6n },
  },
  "H7, a unit that feeds itself": {
    text: "mov r2, 2; mov r3, 3\nmul r1, r2, r3; mul r4, r1, r1\ntrap",
    registers: { R4: 36n },
  },
};
