import { describe, expect, test } from "vitest";
import { QueueMachine } from "../../designs/processors/scalp/behaviour/queue-machine.js";
import { SCALP_LAYOUT } from "../../designs/processors/scalp/behaviour/queue-use.js";
import { scalp } from "../../designs/processors/scalp/index.js";
import { ScalpModel } from "../../designs/processors/scalp/model.js";
import { ENDLESS_SUM, EXAMPLES, FAULTY, GREATEST_OF_FOUR } from "./scalp-examples.js";

const run = (text, options?) => scalp.run(scalp.assemble(text), options);

function stepsOf(text) {
  const steps = [];
  run(text, { onStep: (step) => steps.push(step) });
  return steps;
}

const orderings = (values) =>
  values.length === 0
    ? [[]]
    : values.flatMap((value, at) => orderings(values.toSpliced(at, 1)).map((rest) => [value, ...rest]));

describe("the thesis's examples", () => {
  test.each(Object.entries(EXAMPLES))("%s", (_, { text, ...expected }) => expect(run(text)).toMatchObject(expected));

  test.each(Object.entries(FAULTY))("%s", (_, { text, problem }) => expect(() => run(text)).toThrow(problem));

  test("P3 goes on for ever", () => {
    const sums = [];
    const onStep = ({ writes }) => sums.push(...Object.values(writes));
    expect(() => run(ENDLESS_SUM, { maxCycles: 500, onStep })).toThrow("still running");
    expect(sums.slice(0, 5)).toEqual([1n, 3n, 6n, 10n, 10n]);
  });

  test("P6 runs 12 to 18 instructions, and 15 on average", () => {
    const program = scalp.assemble(GREATEST_OF_FOUR);
    const counts = orderings([5n, 17n, 300n, 2000n]).map(([R1, R2, R3, R4]) => {
      const model = new ScalpModel(program, program.parameters, {
        registers: { R1, R2, R3, R4 },
        memory: program.data,
      });
      const steps = [model.step()];
      while (steps.at(-1).stop === undefined && !steps.at(-1).error) steps.push(model.step());
      expect([steps.at(-1).stop, model.registers().R4]).toEqual([0, 2000n]);
      return steps.length - 1;
    });
    expect([Math.min(...counts), Math.max(...counts), counts.reduce((a, b) => a + b) / 24]).toEqual([12, 18, 15]);
  });
});

describe("P5, on a machine with a multiplier and absolute addresses", () => {
  const LAYOUT = { units: [...SCALP_LAYOUT.units, "multiplier"], queues: [...SCALP_LAYOUT.queues, "mula", "mulb"] };
  const clockwise = (fifthLine) =>
    `MVLINK brc; LOAD bx alua; LOAD ax movea; DUP alub alub; SUB mula; LOAD cx alua; SUB mula;
     LOAD cy alua; LOAD ay movea; DUP alub alub; SUB mulb; ${fifthLine}; MUL alub; CMPGT CBRAN; BRT;
     LOAD bx memd; LOAD cx memd; STORE cx; STORE bx; LOAD by memd; LOAD cy memd; STORE cy; STORE by; BRC`
      .split(";")
      .map((text) => text.trim().split(" "));
  const FINAL = clockwise("LOAD by movea; MUL moveb; SEQ alua alua; SUB mulb");

  function call(code, vertices) {
    const memory = { ...vertices };
    const machine = new QueueMachine(LAYOUT);
    let at = 0;
    const table = {
      MVLINK: ["move", ["LINK"], (values) => values],
      DUP: ["move", ["movea"], ([a]) => [a, a]],
      SEQ: ["move", ["movea", "moveb"], (values) => values],
      SUB: ["alu", ["alua", "alub"], ([a, b]) => [a - b]],
      CMPGT: ["alu", ["alua", "alub"], ([a, b]) => [Number(a > b)]],
      MUL: ["multiplier", ["mula", "mulb"], ([a, b]) => [a * b]],
      LOAD: ["memory", [], (_, cell) => [memory[cell]]],
      STORE: ["memory", ["memd"], ([value], cell) => [(memory[cell] = value)]],
      BRT: ["branch", ["CBRAN"], ([isTrue]) => [(at = isTrue ? code.length - 1 : at)]],
      BRC: ["branch", ["brc"], () => []],
    };
    let hazard = machine.run({ unit: "branch", pops: [], pushes: ["LINK"] }, -1, () => [0]);
    while (!hazard && at < code.length) {
      const [name, ...pushes] = code[at];
      const [unit, pops, compute] = table[name];
      const cell = unit === "memory" ? pushes.shift() : undefined;
      hazard = machine.run({ unit, pops, pushes }, at++, (values) => compute(values, cell));
    }
    return hazard ?? machine.undelivered() ?? memory;
  }

  test("has 27 instructions in 346 bits", () => {
    expect([FINAL.length, Math.ceil((FINAL.length * 64) / 5)]).toEqual([27, 346]);
  });

  test("swaps two vertices only if they are the wrong way round", () => {
    const right = { ax: 0, ay: 0, bx: 1, by: 0, cx: 0, cy: 1 };
    expect(call(FINAL, right)).toEqual(right);
    expect(call(FINAL, { ...right, bx: 0, by: 1, cx: 1, cy: 0 })).toEqual(right);
  });

  test("races on alua in its draft", () => {
    const draft = clockwise("LOAD by alua; SUB mulb; MUL alua");
    expect(call(draft, {})).toEqual({ kind: "race", queue: "alua", origin: 13, rival: 11 });
  });
});

describe("instructions", () => {
  const [A, B] = [0x812345f0, 0x0000ff21];

  test.each([
    ["ADD", 0x81244511, 0x11],
    ["SUB", 0x812246cf, 0xcf],
    ["OR", 0x8123fff1, 0xf1],
    ["AND", 0x00004520, 0x20],
    ["XOR", 0x8123bad1, 0xd1],
  ])("%s on words and bytes", (name, word, byte) => {
    const once = (suffix, register) => `LI ${B} -> alub; LI ${A} -> alua; ${name}${suffix} -> regd; WRITE ${register}`;
    expect(run(`${once("", 1)}\n${once(".B", 2)}`).registers).toMatchObject({ R1: BigInt(word | 0), R2: BigInt(byte) });
  });

  test.each([
    ["MOV 5 -> alua; RSB -2 -> regd", -7],
    ["MOV 5 -> alua; NEG -> regd", -5],
    ["MOV 5 -> alua; NEG.B -> regd", 251],
    ["MOV 0xffffffff -> regd", -1],
    ["MOV.B -1 -> regd", 255],
    ["MOV -1 -> alua; MKIMM 0x801 -> regd", -0x7ff],
    ["MOV -1 -> alua; MKIMM.B 0x801 -> regd", 1],
    ["MOV -2 -> regd; WRITE 2; READ.B R2 -> regd", 254],
    ["MOV -2 -> movea; DUP.B -> alua, alub; ADD -> regd", 508],
    ["MOV -2 -> movea; MOV 5 -> moveb; SEQ.B -> alua; ADD 0 -> alub; SUB -> regd", -249],
    ["BRL.L on; HALT\non: MVLINK -> regd", 2],
    ["MOV 1 -> memd; MOV 0 -> mema; BRL on\non: MVLINK -> regd; STORE", 8],
    ["MOV on -> brc; BRC; HALT\non: MOV 9 -> regd", 9],
    ...[0, 2047, 2048, -2049, 2 ** 23, -(2 ** 23), 2 ** 31 - 1, -(2 ** 31)].map((value) => [
      `LI ${value} -> regd`,
      value,
    ]),
  ])("%s", (text, value) => expect(run(`${text}; WRITE 1`).registers.R1).toBe(BigInt(value)));

  test.each([
    ["CMPEQ", 5, 5, true],
    ["CMPEQ", 0x105, 5, false],
    ["CMPEQ.B", 0x105, 5, true],
    ["CMPLT", -1, 5, false],
    ["CMPLT", 5, -1, true],
    ["CMPLT", 5, 5, false],
    ["CMPLT.B", 0x104, 5, true],
    ["CMPLTEQ", 5, 5, true],
    ["CMPLTEQ", 6, 5, false],
  ])("%s of %i and %i is %s", (name, a, b, isTrue) => {
    const text = `MOV ${a} -> alua; ${name} ${b} -> CMOVE; MOV 1 -> movea; MOV 2 -> moveb; CMOVE -> regd; WRITE 1`;
    expect(run(text).registers.R1).toBe(isTrue ? 1n : 2n);
  });

  test("name what they write, and warn of odd addresses", () => {
    const text = `MOV -1 -> regd; WRITE 5; MOV 0x134 -> regd; WRITE.B 5
      LI 0x1040 -> mema; MOV -2 -> memd; STORE 3
      MOV 0x42 -> mema; MOV 0x177 -> memd; STORE.B -1
      MOV 0x40 -> mema; LOAD -> regd; WRITE 0; MOV 0x40 -> mema; LOAD.B 1 -> regd; WRITE 1`;
    expect(stepsOf(text).flatMap(({ writes }) => Object.entries(writes))).toEqual([
      ["R5", 0xffffffffn],
      ["R5", 0xffffff34n],
      ["word 0x40", 0xfffffffen],
      ["byte 0x41", 0x77n],
      ["R0", 0xffff77fen],
      ["R1", 0x77n],
    ]);
    expect(run(text).warnings.join()).toMatch(/0x1043 is beyond the 4096 bytes[^]*0x1043 of a word is not aligned/);
  });

  test("are counted, and conditional branches are traced", () => {
    const text = "MOV 1 -> alua; CMPEQ 1 -> CBRAN; BRF on; MOV 1 -> alua; CMPEQ 1 -> CBRAN; BRT on\non: HALT";
    const records = stepsOf(text).flatMap((step) => step.records);
    expect(records.filter(({ kind }) => kind === "conditional")).toMatchObject([
      { pc: 16, taken: false },
      { pc: 36, taken: true },
    ]);
    expect(run(text).counts).toMatchObject({ aluInstructions: 4, branchesTaken: 1, chunksRun: 11, codeBytes: 24 });
  });

  test("can start from an earlier run", () => {
    const program = scalp.assemble(
      ".data\n.word 1\n.text\nMOV 0 -> mema; LOAD -> alua; READ 7 -> alub; ADD -> regd; WRITE 7",
    );
    const model = new ScalpModel(program, program.parameters, { registers: { R7: -50n }, memory: Uint8Array.of(8) });
    while (model.step().stop === undefined);
    expect(model.registers().R7).toBe(-42n);
  });
});

describe("the queues", () => {
  const times = (count, text) => Array(count).fill(text).join("\n");

  test.each([
    ["a branch that depends on nothing", "MOV 1 -> regd; BR on\non: READ 1 -> regd", "regd"],
    [
      "a branch on another unit's work",
      "READ 1 -> memd; MOV 1 -> alua; CMPEQ 1 -> CBRAN; BRT on\non: MOV 1 -> memd",
      "memd",
    ],
    ["the user of a DUP's first copy", "MOV 1 -> movea; DUP -> alua, memd; NEG -> memd", "memd"],
    ["the user of a SEQ's first value", "MOV 1 -> movea; MOV 2 -> moveb; SEQ -> alua; NEG -> alua", "alua"],
    [
      "an instruction with no result",
      "MOV 1 -> regd; WRITE 1; READ 1 -> memd; MOV 2 -> regd; WRITE 2; MOV 3 -> memd",
      "memd",
    ],
  ])("are not put in order by %s", (_, text, queue) => expect(() => run(text)).toThrow(`this races on ${queue}`));

  test.each([
    ["a branch on the same unit's work", "MOV 1 -> memd; MOV 1 -> alua; CMPEQ 1 -> CBRAN; BRT on\non: READ 1 -> memd"],
    ["the user of a DUP's second copy", "MOV 1 -> movea; DUP -> memd, alua; NEG -> memd"],
  ])("are put in order by %s, and warn of what is left", (_, text) => {
    expect(run(text).warnings).toEqual([expect.stringContaining("the program halts with values left in memd")]);
  });

  test("let six values wait for one queue, but not seven", () => {
    const text = (count) => `${times(count, "MOV 1 -> regd")}\n${times(count, "WRITE 1")}`;
    expect(run(text(6)).instructions).toBe(13);
    expect(() => run(text(7))).toThrow(
      /program:3.*this overflows regd, which is full with two values from lines 1 and 2, and stays so until the processor stops at line 7/,
    );
  });

  test.each([
    ["a result is undelivered at the end", times(3, "MOV 1 -> regd"), "regd"],
    [
      "a compare is behind a waiting result",
      `${times(3, "MOV 1 -> regd")}; READ 1 -> alua; CMPEQ 1 -> CBRAN; BRT on\non: ${times(3, "WRITE 1")}`,
      "regd",
    ],
    [
      "a DUP waits for its own operand's place",
      "MOV 1 -> movea; DUP -> movea, movea; DUP -> movea, regd; WRITE 1",
      "movea",
    ],
    ["calls are three deep", "BRL a\na: BRL b\nb: BRL c\nc: MVLINK -> regd", "LINK"],
  ])("overflow if %s", (_, text, queue) => expect(() => run(text)).toThrow(`this overflows ${queue}`));

  test("keep LI from taking another value for part of its constant", () => {
    expect(() => run("MOV 1 -> alua; LI 5000 -> alub; ADD -> regd")).toThrow("this LI builds its constant in alua");
  });

  test("do not hide a jump into an immediate", () => {
    expect(() => run("MOV 1 -> brc; BRC")).toThrow("went from here to address 1, where no word starts");
  });
});
