import { describe, expect, test } from "vitest";
import { encode } from "../../designs/harp-pipe/isa/encoding.js";
import { HALT, instruction, NOP, SPECIALS } from "../../designs/harp-pipe/isa/instruction.js";
import { machineOf } from "../../designs/harp-pipe/isa/pipelines.js";
import { arrange } from "../../designs/harp-pipe/isa/rules.js";
import { HarpModel } from "../../designs/harp-pipe/model.js";
import { harpPortModel } from "../../designs/harp-pipe/port-model.js";
import { loadAndRun } from "../support/harp-loading.js";

const IHARP = { storage: "twoPhase", width: 32, slots: 4, writePorts: 2, memoryPorts: 1, codeBits: 10, dataBits: 14 };

/** The second source is a register's number, or `[literal]`. */
const op = (operation, target, first = 0, second = 0, more = {}) =>
  instruction(operation, { target, first, ...(Array.isArray(second) ? { literal: second[0] } : { second }), ...more });
const set = (target, value, more) => op("ADD", target, 0, [value], more);
const setTrue = (target) => op("EQ", target);
const when = (boolean, sense) => ({ guard: { boolean, sense } });
const branch = (operation, target, offset, more) => op(operation, target, 0, [offset], more);
const trap = (cause) => op("TRAPF", 0, 0, [cause]);
const from = (target, name) => op("MOVFROM", target, SPECIALS.indexOf(name));
const to = (name, value) => op("MOVTO", SPECIALS.indexOf(name), 0, [value]);
const [EI, DI, NO_WRITE_BACK] = [op("EI", 0), op("DI", 0), { writeBack: false }];

/** A word is one instruction for any slot that suits it, or a list in slot order. */
function programOf(words, parameters, data = []) {
  const code = words.map((word) => encode(Array.isArray(word) ? word : arrange([word], machineOf(parameters))));
  return { code, data: Uint8Array.from(data) };
}

function run(words, { data, ...sizes } = {}) {
  const parameters = { ...IHARP, ...sizes };
  const model = new HarpModel(programOf([...words, HALT], parameters, data), machineOf(parameters));
  const steps = [model.step()];
  while (steps.at(-1).stop === undefined && steps.length < 40) steps.push(model.step());
  return { ...model.registers(), model, steps, path: steps.map(({ address }) => address), last: steps.at(-1) };
}

describe("operations", () => {
  test.each([
    ["ADD", 0x7fffffff, 1, 0, -0x80000000],
    ["SUB", 3, 5, 0, -2],
    ["AND", 12, 10, 0, 8],
    ["OR", 12, 10, 0, 14],
    ["EOR", 12, 10, 0, 6],
    ["BIC", 12, 10, 0, 4],
    ["ADD", 3, 5, 4, 53],
    ["ADD", -64, 1, -3, -7],
    ["OR", 0x40000001, 0, 2, 4],
  ])("%s of %d and %d, with the shift %d, is %d", (operation, a, b, shift, result) => {
    expect(run([set(1, a), set(2, b), op(operation, 3, 1, 2, { shift })]).R3).toBe(BigInt(result));
  });

  // The operands are (-1, 1), (1, -1) and (5, 5).
  test.each(
    Object.entries({
      ...{ GTS: "010", GES: "011", LTS: "100", LES: "101", EQ: "001" },
      ...{ GTU: "100", GEU: "101", LTU: "010", LEU: "011", NE: "110" },
    }),
  )("%s gives %s", (operation, results) => {
    const compares = [op(operation, 1, 1, 2), op(operation, 2, 2, 1), op(operation, 3, 3, [5])];
    const { B1, B2, B3 } = run([set(1, -1), set(2, 1), set(3, 5), compares]);
    expect([B1, B2, B3].join("")).toBe(results);
  });

  test.each(
    Object.entries({
      ...{ BAND: "0001", BOR: "0111", BEQ: "1001", BNE: "0110" },
      ...{ BGT: "0010", BGE: "1011", BLT: "0100", BLE: "1101" },
    }),
  )("%s has the truth table %s", (operation, table) => {
    const rows = [0, 1, 2, 3].map((row) => op(operation, 2 + row, row >> 1, row & 1));
    const { B2, B3, B4, B5 } = run([setTrue(1), ...rows]);
    expect([B2, B3, B4, B5].join("")).toBe(table);
  });

  test("only ADDC and SUBC use and set the carry, and SR is listed when it changes", () => {
    const { steps } = run([
      set(1, -1),
      op("ADDC", 2, 1, [1]),
      op("ADD", 2, 0, [1]),
      op("SUBC", 2, 0, 0),
      op("ADDC", 2, 0, [5]),
      op("SUBC", 2, 2, [6]),
      to("SR", 0xff),
      DI,
    ]);
    expect(steps.slice(1, -1).map(({ writes }) => writes)).toEqual([
      { R2: 0n, SR: 1n },
      { R2: 1n },
      { R2: 0xffffffffn },
      { R2: 6n, SR: 0n },
      { R2: 0n },
      { SR: 3n },
      { SR: 1n },
    ]);
  });

  test.each([
    [16, 0x5678n],
    [32, 0x92345678n],
    [64, 0xffffffff92345678n],
  ])("a long literal is cut or sign-extended to %d bits", (width, R1) => {
    expect(run([set(1, 0x92345678 | 0)], { width }).steps[0]).toMatchObject({ slots: 1, writes: { R1 } });
  });
});

describe("what a word sees", () => {
  test("every slot sees the state before its word", () => {
    const swap = [op("ADD", 1, 2), op("ADD", 2, 1), setTrue(1), set(3, 9, when(1, true))];
    expect(run([[set(1, 10), set(2, 20)], swap])).toMatchObject({ R1: 20n, R2: 10n, R3: 0n, B1: 1n });
  });

  test("a failed guard, R0 and B0 feed nothing", () => {
    const { steps } = run([
      [set(0, 5), set(1, 6, when(1, true)), setTrue(0)],
      [op("ADD", 2, 0, 1), set(3, 7, when(0, true))],
    ]);
    expect(steps.slice(0, 2).map(({ slots, writes }) => [slots, writes])).toEqual([
      [0b101, {}],
      [0b01, { R2: 0n }],
    ]);
  });

  test("only the next word sees a result without write-back permission", () => {
    const result = run([set(1, 4), set(1, 9, NO_WRITE_BACK), op("ADD", 2, 1), op("ADD", 3, 1)]);
    expect(result).toMatchObject({ R1: 4n, R2: 9n, R3: 4n });
    expect(result.steps[1].writes).toEqual({});
  });

  test("a loaded Boolean reaches the word after next, unless the next word writes it", () => {
    const uses = (target) => set(target, 1, when(1, true));
    const late = run([op("LDBOOL", 1), uses(1), uses(2)], { data: [3] });
    expect(late).toMatchObject({ R1: 0n, R2: 1n });
    expect(late.steps[0].writes).toEqual({ B1: 1n });
    expect(run([op("LDBOOL", 1), op("NE", 1), uses(2)], { data: [3] })).toMatchObject({ R2: 0n, B1: 0n });
  });
});

describe("memory", () => {
  test("is little-endian, with zeros above a byte and 0 or 1 for a Boolean", () => {
    const result = run([
      [set(1, 0x1122b3c4), NOP, setTrue(1)],
      op("ST", 1, 0, [0x40]),
      op("STB", 1, 0, [0x43]),
      op("STBOOL", 1, 0, [0x44]),
      op("LDB", 2, 0, [0x41]),
      op("LD", 3, 0, [0x40]),
    ]);
    expect(result.steps.slice(1, 4).map(({ writes }) => writes)).toEqual([
      { "word 0x40": 0x1122b3c4n },
      { "byte 0x43": 0xc4n },
      { "word 0x44": 1n },
    ]);
    expect(result).toMatchObject({ R2: 0xb3n, R3: BigInt(0xc422b3c4 | 0) });
    expect([...result.model.memory().slice(0x40, 0x46)]).toEqual([0xc4, 0xb3, 0x22, 0xc4, 1, 0]);
  });

  test.each([
    [0x1000, 0x24, "word 0x1024", 0x1024, []],
    [0x1004, 4, "word 0x1004", 0x1004, [/OR is 0x1004 but their sum is 0x1008/]],
    [0x1000, -4, "word 0xfffffffc", 0x3ffc, [/bit in common/, /beyond the 16384 bytes/]],
    [0x1000, 6, "word 0x1006", 0x1004, [/not aligned/]],
  ])("the base %d and offset %d are ORed into %s", (base, offset, place, byte, problems) => {
    const { steps, model } = run([[set(1, base), NOP, set(2, 7)], op("ST", 2, 1, [offset])]);
    expect(steps[1].writes).toEqual({ [place]: 7n });
    expect(model.memory().indexOf(7)).toBe(byte);
    expect(steps[1].warnings.map(({ problem }) => problem)).toEqual(
      problems.map((each) => expect.stringMatching(each)),
    );
  });

  test("with two ports the higher store wins, and a load sees the old contents", () => {
    const words = [
      [set(1, 0x101), set(2, 2)],
      [op("ST", 1), NOP, op("STB", 2)],
      [op("ST", 0), NOP, op("LD", 3)],
    ];
    expect(run(words, { memoryPorts: 2 }).R3).toBe(0x102n);
  });

  test("a program that does not fit is refused", () => {
    expect(() => run([], { dataBits: 5, data: Array(33).fill(1) })).toThrow(
      "33 bytes of data, but the memory holds 32",
    );
    expect(() => run(Array(16).fill(NOP), { codeBits: 4 })).toThrow("17 instruction words, but the memory holds 16");
  });
});

describe("branches", () => {
  test("the delay slot runs, the higher slot wins, and conditional branches are listed", () => {
    const both = [NOP, branch("BT", 1, 3), NOP, branch("BF", 0, 4)];
    const { path, steps } = run([setTrue(1), both, [NOP, branch("BSR", 1, 9, when(1, false))], NOP, NOP]);
    expect(path).toEqual([0, 1, 2, 5]);
    expect(steps.map(({ records }) => records.filter(({ kind }) => kind === "conditional"))).toMatchObject([
      [],
      [{ pc: 20, taken: true }],
      [{ pc: 36, taken: false }],
      [],
    ]);
    expect(steps.map(({ cycles }) => cycles)).toEqual([4, 5, 6, 7]);
  });

  test("a branch in a delay slot lets one word run at the first target", () => {
    expect(run([branch("BF", 0, 3), branch("BF", 0, 5), NOP, NOP, NOP, NOP]).path).toEqual([0, 1, 3, 6]);
  });

  test("a call links past its delay slot", () => {
    const words = [branch("BSR", 31, 3), NOP, HALT, op("JUMP", 0, 0, 31), from(1, "PC")];
    expect(run(words)).toMatchObject({ path: [0, 1, 3, 4, 2], R31: 2n, R1: 4n });
  });

  test("addresses wrap round", () => {
    const words = [branch("BF", 0, -1), ...Array(13).fill(NOP), HALT, branch("BSR", 1, -1)];
    const model = new HarpModel(programOf(words, IHARP), machineOf({ ...IHARP, codeBits: 4 }));
    expect([0, 1, 2, 3, 4].map(() => model.step().address)).toEqual([0, 1, 15, 0, 14]);
    expect(model.registers().R1).toBe(1n);
  });
});

describe("traps", () => {
  test("one from a delay slot returns to the branch's target, three cycles late", () => {
    const main = [to("TV", 7), EI, branch("BF", 0, 3), [set(4, 8), NOP, NOP, trap(9)], NOP, from(5, "SR"), HALT];
    const leave = [op("JUMP", 0, 0, 1), [NOP, EI, NOP, op("JUMP", 0, 0, 2)]];
    const result = run([...main, from(1, "TPC"), from(2, "TNPC"), from(3, "CAUSE"), from(6, "SR"), ...leave]);
    expect(result.path).toEqual([0, 1, 2, 3, 7, 8, 9, 10, 11, 12, 5, 6]);
    expect(result).toMatchObject({ R1: 5n, R2: 6n, R3: 9n, R4: 8n, R5: 2n, R6: 0n, last: { stop: 0, cycles: 18 } });
    expect(result.steps[3]).toEqual({
      address: 3,
      cycles: 7,
      slots: 9,
      writes: { R4: 8n },
      records: [
        { pc: 48, kind: "other", destination: 4, result: 8 },
        { pc: 60, kind: "other" },
      ],
      steeredBy: 3,
      warnings: [],
    });
  });

  test.each([
    ["ADDV", 0x7fffffff, 1, 255],
    ["ADDV", -1, 1, 3],
    ["SUBV", -0x80000000, 1, 255],
    ["SUBV", 0, 1, 3],
  ])("%s of %d and %d beside trap 3 stops with %d", (operation, a, b, stop) => {
    const { last } = run([set(1, a), [op(operation, 2, 1, [b]), NOP, NOP, trap(3)]]);
    expect(last).toMatchObject({ stop, writes: { R2: BigInt((operation === "ADDV" ? a + b : a - b) >>> 0) } });
  });

  test("the enable after the word decides, and a halt always stops", () => {
    expect(run([to("TV", 3), [NOP, EI, NOP, trap(1)], NOP]).path).toEqual([0, 1, 3]);
    expect(run([EI, [NOP, DI, NOP, trap(1)]]).last.stop).toBe(1);
    const { path, model } = run([EI]);
    expect(path).toEqual([0, 1]);
    expect(() => model.step()).toThrow("has stopped");
  });

  test("a bypassed result is lost, and a loaded Boolean is there at once", () => {
    const trapping = [op("LDBOOL", 1), EI, set(1, 5, NO_WRITE_BACK), trap(1)];
    expect(run([to("TV", 2), trapping, op("ADD", 2, 1, [1], when(1, true))], { data: [1] }).R2).toBe(1n);
  });
});

describe("the ports", () => {
  /** Loads the words, and gives a function that lists a port's values, one for each level of `run`. */
  function watch(words, levels, data) {
    const step = harpPortModel(IHARP)();
    const apply = (inputs) => step(Object.fromEntries(Object.entries(inputs).map(([port, is]) => [port, BigInt(is)])));
    for (const inputs of loadAndRun(IHARP, programOf(words, IHARP, data), 0)) apply(inputs);
    const cycles = [...levels].map((run) => apply({ run, loadCode: 0, loadData: 0, loadAddress: 0, loadValue: 0 }));
    return (port) => cycles.map((outputs) => outputs[port] ?? "-").join("");
  }

  test("a word shows in cycles 2 and 3, with ports given out in slot order", () => {
    const first = [set(0, 1), set(4, 5), op("LDB", 6, 0, [4]), setTrue(2)];
    const port = watch([first, [op("ST", 4, 0, [8]), set(1, 1, NO_WRITE_BACK)]], "11111", [0, 0, 0, 0, 7]);
    const expected = {
      ...{ executing: "00111", address: "--012", active: "001530", booleanWrites: "00400", booleans: "00044" },
      ...{ access_0_read: "00100", access_0_write: "00010", access_0_byte: "--10-" },
      ...{ access_0_address: "--48-", access_0_data: "---5-" },
      ...{ write_0_enable: "00010", write_0_index: "---4-", write_0_value: "---5-" },
      ...{ write_1_enable: "00010", write_1_index: "---6-", write_1_value: "---7-" },
    };
    expect(Object.fromEntries(Object.keys(expected).map((name) => [name, port(name)]))).toEqual(expected);
  });

  test("a trap shows two cycles later, and a stop lasts until run is low", () => {
    const port = watch([to("TV", 3), [NOP, EI, NOP, trap(5)], NOP, trap(6)], "111111111110111");
    expect(port("address")).toBe("--01---3------0");
    expect(port("status")).toBe("000020000000000");
    expect(port("cause")).toBe("000005555666000");
    expect(port("halted")).toBe("000000000111000");
  });

  test("when run drops, the word in ALU/MEM finishes, and only registers and memories are kept", () => {
    const port = watch([[op("ADD", 1, 1, [3]), EI, setTrue(1), trap(5)]], "11011000");
    expect(port("executing")).toBe("00100100");
    expect(port("write_0_value")).toBe("---3--6-");
    expect(["booleans", "status", "cause", "halted"].map(port)).toEqual(Array(4).fill("00000000"));
  });
});
