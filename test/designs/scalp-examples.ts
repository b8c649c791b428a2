// The worked examples of Endecott's thesis as whole programs. Registers are signed, and data is by label.

export interface Example {
  readonly text: string;
  readonly registers?: Readonly<Record<string, bigint>>;
  readonly data?: Readonly<Record<string, readonly bigint[]>>;
}

const CELLS = ".data\nb: .word 3\nc: .word 4\n.text\n";
/** R1 = 20 and R2 = the address of c. The branch holds the rest back until both are written. */
const PRESET = `${CELLS}MOV 20 -> regd; WRITE 1; MOV c -> regd; WRITE 2; READ 1 -> alua; CMPEQ 0 -> CBRAN; BRT go\ngo:\n`;

/** One pass of the sum of an array, with the address and the sum so far both waiting in alua. */
const SUM_PASS = "ADD 4 -> movea; DUP -> alua, mema; LOAD -> alub; ADD -> movea; DUP -> regd, alua";
const SUM_START = ".data\narray: .word 1, 2, 3, 4\n.text\nMOV array - 4 -> alua; MOV 0 -> alua\n";

/** P3 as the thesis has it, but for a copy of each sum to R1. It never ends. */
export const ENDLESS_SUM = `${SUM_START}next: ${SUM_PASS}; WRITE 1; BR next`;

const greater = (x: number, y: number): string => `
  READ ${x} -> alua; READ ${y} -> alub; CMPLTEQ -> CBRAN; BRF keep${x}${y}
  READ ${y} -> regd; WRITE ${x}
keep${x}${y}:`;

/** P6, on whatever R1 to R4 hold. */
export const GREATEST_OF_FOUR = `${greater(2, 1)} ${greater(4, 3)} ${greater(4, 2)} HALT`;

/** P6, after 8 instructions that put four values in R1 to R4 and 3 that wait for them. R4 ends as the greatest. */
const greatestOfFour = (values: readonly number[]): string => `
  ${values.map((value, index) => `MOV ${value} -> regd; WRITE ${index + 1}`).join("\n")}
  READ 4 -> alua; CMPEQ 0 -> CBRAN; BRT go
go: ${GREATEST_OF_FOUR}`;

/** Programs that are legal, and halt. */
export const EXAMPLES: Readonly<Record<string, Example>> = {
  "P1, an expression": {
    text: `${CELLS}MOV b -> mema; MOV c -> mema
      LOAD -> alua; LOAD -> alub; ADD -> alua; RSB 10 -> regd; WRITE 1; HALT`,
    registers: { R1: 3n },
  },
  "P2, two increments": {
    text: `${CELLS}MOV b -> mema; MOV c -> mema; LOAD -> alua; LOAD -> alua
      MOV b -> mema; MOV c -> mema; ADD 1 -> memd; ADD 1 -> memd; STORE; STORE; HALT`,
    data: { b: [4n], c: [5n] },
  },
  "P3, four passes of a sum": {
    text: `${SUM_START}${[1, 2, 3, 4].map((pass) => `${SUM_PASS}; WRITE ${pass}; BR after${pass}\nafter${pass}: `).join("")}
      NEG -> alub; SUB -> regd; WRITE 5; HALT`,
    registers: { R1: 1n, R2: 3n, R3: 6n, R4: 10n, R5: 22n },
  },
  "P4, two loads": {
    text: `${PRESET}MOV b -> mema; MOV c -> mema
      LOAD -> alua; ADD 1 -> regd; LOAD -> alua; SUB 1 -> regd; WRITE 3; WRITE 4; HALT`,
    registers: { R3: 4n, R4: 3n },
  },
  "P4, a read behind a write": {
    text: `${PRESET}MOV b -> mema
      LOAD -> alua; ADD 1 -> regd; WRITE 3; READ 1 -> alua; SUB 1 -> regd; WRITE 4; HALT`,
    registers: { R3: 4n, R4: 19n },
  },
  "P4, SEQ": {
    text: `${PRESET}MOV b -> mema
      LOAD -> movea; READ 1 -> moveb; SEQ -> alua; ADD 1 -> regd; SUB 1 -> regd; WRITE 3; WRITE 4; HALT`,
    registers: { R3: 4n, R4: 19n },
  },
  "P4, reordered": {
    text: `${PRESET}READ 2 -> mema; LOAD -> regd; WRITE 3; READ 1 -> alua; ADD 1 -> regd; WRITE 4; HALT`,
    registers: { R3: 4n, R4: 21n },
  },
  "P6, the greatest of four": { text: greatestOfFour([7, 30, 12, 5]), registers: { R2: 30n, R4: 30n } },
  "P7, results that wait for room": {
    text: `.data\na: .word 99\np: .word 0\nq: .word 0\nr: .word 0\n.text
      MOV 11 -> regd; WRITE 1; MOV 22 -> regd; WRITE 2; MOV 33 -> regd; WRITE 3
      MOV a -> mema; LOAD -> moveb; MOV p -> movea; MOV q -> movea; READ 1 -> memd; READ 2 -> memd
      SEQ -> mema; STORE; MOV r -> movea; READ 3 -> memd; HALT`,
    data: { p: [11n], q: [0n], r: [0n] },
  },
};

/** Programs that the model refuses, with the start of what it says. */
export const FAULTY: Readonly<Record<string, { readonly text: string; readonly problem: string }>> = {
  "P4, a load and a read": {
    text: `${PRESET}MOV b -> mema
      LOAD -> alua; ADD 1 -> regd
      READ 1 -> alua; SUB 1 -> regd; WRITE 3; WRITE 4; HALT`,
    problem: "this races on alua: its result could arrive before the one that another unit sends from line 8",
  },
  "P4, a load and a sum": {
    text: `${PRESET}READ 2 -> mema; READ 1 -> alua
      LOAD -> regd
      ADD 1 -> regd; WRITE 3; WRITE 4; HALT`,
    problem: "this races on regd: its result could arrive before the one that another unit sends from line 8",
  },
  "P8, starvation": { text: "ADD -> regd", problem: "this starves: it takes a value from alua, which is empty" },
  "P8, overflow": {
    text: "again: MOV 1 -> alua\nBR again",
    problem: "this overflows alua, which is full with two values from line 1",
  },
};
