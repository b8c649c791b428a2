import { simulate } from "latchwork";
import { harpPipe } from "latchwork/designs";
import { describe, expect, test } from "vitest";

// The worked examples are from Adams, Gray and Steven (1993), and Steven, Steven and Wang (1993).

const SMALL = { codeBits: 6, dataBits: 7 };
const SLOTS = [0, 1, 2, 3];

const inSlot = (slot, instruction) => `${"NOP; ".repeat(slot)}${instruction}`;
const truth = (boolean, value) => `${value ? "EQ" : "NE"} ${boolean},R0,R0`;
const numbers = (values) => Object.fromEntries(Object.entries(values).map(([name, value]) => [name, Number(value)]));

/** An instruction that shows that it ran: a run's `marks` lists them, in order. */
const mark = (number) => `MOV R${10 + number},#${number}`;
const marksOf = ({ writes }) => Object.keys(writes).flatMap((name) => /^R1([1-9])$/.exec(name)?.[1] ?? []);

describe.each(["twoPhase", "flipFlop"])("on the model and the gates, with %s storage", (storage) => {
  const parameters = { ...SMALL, storage };

  function run(text, schedule = undefined) {
    const steps = [];
    const program = harpPipe.assemble(text, { parameters, schedule });
    const result = harpPipe.run(program, { gates: true, maxCycles: 200, onStep: (step) => steps.push(step) });
    return { ...result, steps, registers: numbers(result.registers), marks: steps.flatMap(marksOf).map(Number) };
  }

  /** The whole address of each reference that the circuit makes at its memory port. */
  function referencesOf(text) {
    const sim = simulate(harpPipe.circuit(parameters));
    const { code } = harpPipe.assemble(text, { parameters });
    sim.reset();
    for (const [loadAddress, loadValue] of code.entries()) {
      sim.set({ run: 0, loadCode: 1, loadData: 0, loadAddress, loadValue });
      sim.tick();
    }
    sim.set({ run: 1, loadCode: 0 });
    const addresses = [];
    for (let cycle = 0; cycle < code.length + 3; cycle++) {
      sim.tick();
      if (sim.get("access_0_read") || sim.get("access_0_write")) addresses.push(Number(sim.get("access_0_address")));
    }
    sim.close();
    return addresses;
  }

  describe("the if-then-else of conditional compaction", () => {
    const [, i1, i2, i3, i4, i5, i6, i7, i8] = Array.from({ length: 9 }, (_, number) => mark(number));
    const PATHS = [
      [1, 2, 6, 7, 8],
      [3, 4, 5, 6, 7, 8],
    ];
    const bothWays = (listing, schedule) => [1, 0].map((r1) => run(`MOV R1,#${r1}; MOV R2,#0\n${listing}`, schedule));
    const pathOf = ({ marks }) => marks.toSorted();

    test.each([
      [
        "locally compacted",
        [7, 7],
        `       EQ B1,R1,R2
                NOP; BT B1,else
                NOP
                ${i1}; BRA out
                ${i2}
         else:  ${i3}; ${i4}
                ${i5}
         out:   ${i6}
                ${i7}; ${i8}`,
      ],
      [
        "after one pass",
        [5, 7],
        `       EQ B1,R1,R2
                FB1 ${i1}; BF B1,out
                FB1 ${i2}
                ${i3}; ${i4}
                ${i5}
         out:   ${i6}
                ${i7}; ${i8}`,
      ],
      [
        "after two passes",
        [4, 8],
        `       EQ B1,R1,R2
                FB1 ${i1}; BF B1,out+2; TB1 ${i3}; FB1 ${i6}
                FB1 ${i2}; FB1 ${i7}
                ${i4}
                ${i5}
         out:   ${i6}
                ${i7}
                ${i8}`,
      ],
    ])("%s, it runs the right instructions in %j words", (_, counts, listing) => {
      const runs = bothWays(listing);
      expect(runs.map(pathOf)).toEqual(PATHS);
      // The word that sets R1 and R2, and the HALT, are not in the listing.
      expect(runs.map(({ words }) => words - 2)).toEqual(counts);
    });

    const SERIAL = [".serial", "EQ B1,R1,R2", "BT B1,else", i1, i2, "BRA out", "else:", i3, i4, i5, "out:", i6, i7, i8];

    test.each(harpPipe.schedules)("as serial code with the schedule %s, it runs the same ones", (schedule) => {
      expect(bothWays(SERIAL.join("\n"), schedule).map(pathOf)).toEqual(PATHS);
    });
  });

  test.each([
    ["ADD R5,R6,R7\nADD R5,R5,R6", "R6", { R5: 40, R6: 276 }],
    ["ADD R5,R6,R7\nADD R6,R5,R6", "R5", { R5: 276, R6: 40 }],
  ])("renaming lets an instruction rise above %j", (firstTwo, target, expected) => {
    const start = "MOV R6,#10; MOV R7,#20";
    expect(run(`${start}\n${firstTwo}\nADD ${target},R7,#256`).registers).toMatchObject(expected);
    expect(run(`${start}\nADD R20,R7,#256\n${firstTwo}\nMOV ${target},R20`).registers).toMatchObject(expected);
  });

  describe("an instruction moved above a branch, under a guard", () => {
    const moved = (r1, instruction) => `
            MOV R1,#${r1}; MOV R2,#5
            MOV R5,#64; MOV R6,#-1
            MOV R7,#30; MOV R8,#12
            NE B6,R1,R2
            FB6 ${instruction}
            BT B6,taken
            NOP
            ${mark(1)}
      taken: HALT`;

    test("takes effect only if the branch is not taken", () => {
      expect(run(moved(4, "ADD R6,R7,R8"))).toMatchObject({ marks: [], registers: { R6: -1 } });
      expect(run(moved(5, "ADD R6,R7,R8"))).toMatchObject({ marks: [1], registers: { R6: 42 } });
    });

    test("if it is a load, makes no reference when the branch is taken", () => {
      const [taken, notTaken] = [4, 5].map((r1) => `${moved(r1, "LD R6,(R0,R5)")}\n.data\n.space 64\n.word 77`);
      expect([taken, notTaken].map((text) => run(text).registers.R6)).toEqual([-1, 77]);
      expect([taken, notTaken].map(referencesOf)).toEqual([[], [64]]);
    });
  });

  test.each([
    [false, false, "FB1", [3], 9n],
    [true, false, "FB1", [1], 0n],
    [false, true, "FB1", [2], 0n],
    [true, true, "FB1", [1], 0n],
    [true, true, "", [2], 0n],
  ])("two branches in a word, with B1 %s, B2 %s and the guard %j, lead to %j", (b1, b2, guard, marks, stored) => {
    const text = `
            MOV R8,#cell; MOV R6,#9; ${truth("B1", b1)}; ${truth("B2", b2)}
            NOP; BT B1,first; OR B3,B1,B2; ${guard} BT B2,second
            FB3 ST (R0,R8),R6; NOP; NOP; NOP
            ${mark(3)}; NOP; NOP; HALT
      first: ${mark(1)}; NOP; NOP; HALT
      second: ${mark(2)}; NOP; NOP; HALT
            .data
            .word 0
      cell: .word 0`;
    expect(run(text)).toMatchObject({ marks, data: { cell: [stored] } });
  });

  test("a shift and an addition combine into one instruction", () => {
    const start = "MOV R7,#3; MOV R2,#5";
    expect(run(`${start}\nASL R6,R7,#4\nADD R5,R6,R2`).registers.R5).toBe(53);
    for (const slot of SLOTS) expect(run(`${start}\n${inSlot(slot, "ADD R5,R7(ASL #4),R2")}`).registers.R5).toBe(53);
  });

  test.each([
    [0x1000, 0x24, 0x1024],
    [0x1004, 4, 0x1004],
    [0x1000, -4, 0xfffffffc],
  ])("the base %d and the offset %d are ORed, to give %d", (base, offset, address) => {
    const text = `MOV R1,#${base}\nMOV R2,#${offset}; MOV R3,#7\nST ${offset}(R1),R3\nLD R4,(R1,R2)`;
    expect(referencesOf(text)).toEqual([address, address]);
    const { steps, registers, warnings } = run(text);
    expect(steps[2].writes).toEqual({ [`word 0x${address.toString(16)}`]: 7n });
    expect(registers.R4).toBe(7);
    expect(warnings.some((warning) => /\bOR/.test(warning))).toBe((base & offset) !== 0);
  });

  describe("the bypass", () => {
    test.each(SLOTS)("takes slot %d's result to both operands of every slot in the next word", (producer) => {
      const pairs = SLOTS.flatMap((consumer) => [
        inSlot(producer, `MOV R1,#${consumer + 1}`),
        inSlot(consumer, `ADD R${20 + consumer},R1(ASL #4),R1`),
      ]);
      expect(run(pairs.join("\n")).registers).toMatchObject({ R20: 17, R21: 34, R22: 51, R23: 68 });
    });

    test.each([0, 2])("takes a load in slot %d to the next word's operands, address and stored value", (slot) => {
      const text = `
              ${inSlot(slot, "LD R1,pointer")}
              LD R2,(R1); ADD R3,R1,#1; EQ B1,R1,#value
              ${inSlot(slot, "ST copy,R2")}
              .data
        pointer: .word value
        value: .word -99
        copy: .word 0`;
      expect(run(text)).toMatchObject({ registers: { R2: -99, R3: 5, B1: 1 }, data: { copy: [-99n] } });
    });

    test("carries nothing from a failed guard, or from a write to R0 or B0", () => {
      const text = `
        MOV R1,#5
        TB1 MOV R1,#6; MOV R0,#7; EQ B0,R0,R0; TB1 EQ B2,R0,R0
        ADD R2,R1,R0; TB0 ${mark(1)}; TB2 ${mark(2)}`;
      expect(run(text)).toMatchObject({ marks: [], registers: { R2: 5 } });
    });

    test("lets one word swap two registers", () => {
      expect(run("MOV R1,#1; MOV R2,#2\nADD R1,R2,R0; ADD R2,R1,R0").registers).toMatchObject({ R1: 2, R2: 1 });
    });

    test("shows a result without write-back permission to the next word alone", () => {
      const text = "MOV R1,#1\nMOV R4,#4; MOV R5,#5; ADD.NW R1,R1,#8\nMOV R2,R1\nMOV R3,R1";
      expect(run(text).registers).toMatchObject({ R1: 1, R2: 9, R3: 1, R4: 4, R5: 5 });
    });
  });

  describe("Booleans", () => {
    const ODD_WORD = ".data\nodd: .word 7\neven: .word 6";

    test("one that is loaded is first seen by the word after next", () => {
      expect(run(`LD B1,odd\nTB1 ${mark(1)}\nTB1 ${mark(2)}\n${ODD_WORD}`).marks).toEqual([2]);
      expect(run(`${truth("B1", true)}\nLD B1,even\nTB1 ${mark(1)}\nTB1 ${mark(2)}\n${ODD_WORD}`).marks).toEqual([1]);
    });

    test("the next word's own result wins over a load", () => {
      const text = `LD B1,odd\n${truth("B1", false)}\nTB1 ${mark(1)}\nTB1 ${mark(2)}\n${ODD_WORD}`;
      expect(run(text)).toMatchObject({ marks: [], registers: { B1: 0 } });
    });

    test.each([
      ["AND", "0001"],
      ["OR", "0111"],
      ["EQ", "1001"],
      ["NE", "0110"],
      ["GT", "0010"],
      ["LT", "0100"],
      ["LE", "1101"],
      ["GE", "1011"],
    ])("%s has the truth table %s", (op, table) => {
      const rows = ["B1,B0,B0", "B2,B0,B7", "B3,B7,B0", "B4,B7,B7"].map((operands) => `${op} ${operands}`);
      const { B1, B2, B3, B4 } = run([truth("B7", true), ...rows].join("\n")).registers;
      expect([B1, B2, B3, B4].join("")).toBe(table);
    });
  });

  describe("branches", () => {
    test("one in the delay slot of another lets one word run at the first target", () => {
      const text = `
               BRA first
               BRA second
               ${mark(1)}
        first: ${mark(2)}
               ${mark(3)}
        second: ${mark(4)}`;
      expect(run(text).marks).toEqual([2, 4]);
    });

    test("a call saves the address after its delay slot, and both delay slots run", () => {
      const text = `NOP\nBSR RA,callee\n${mark(1)}\n${mark(4)}\nHALT\ncallee: ${mark(2)}; MOV PC,RA\n${mark(3)}\n${mark(5)}`;
      expect(run(text)).toMatchObject({ marks: [1, 2, 3, 4], registers: { R31: 3 } });
    });

    test("nothing stalls, so a run takes three cycles more than it has words", () => {
      const text = `
              MOV R4,#values; MOV R5,#values + 16
              LD R1,0(R4);  ADD R4,R4,#4;  LTU B1,R4,R5
        loop: ADD R2,R2,R1; BT B1,loop;    TB1 LD R1,0(R4)
              TB1 ADD R4,R4,#4; TB1 LTU B1,R4,R5
              .data
        values: .word 1, 20, 300, 4000`;
      const words = 2 + 5 * 2 + 1;
      expect(run(text)).toMatchObject({ words, cycles: words + 3, registers: { R2: 4321 } });
    });
  });

  test("a long literal comes from the next slot, which runs nothing", () => {
    const text = `
      MOV R1,#0x12345678; NOP; MOV R2,#-1025; NOP
      MOV R3,#1023; MOV R4,#-1024
      ADD R5,R3(ASL #2),#1; NOP; EOR R6,R1,#0xffff0000`;
    const registers = { R1: 0x12345678, R2: -1025, R3: 1023, R4: -1024, R5: 4093, R6: 0xedcb5678 | 0 };
    expect(run(text)).toMatchObject({ registers, instructions: 7 });
  });

  test("ADDC and SUBC pass a carry along, and nothing else disturbs it", () => {
    const text = `
      MOV R1,#-1; MOV R2,#5
      ADDC R3,R1,#3
      ADD R20,R0,R0; MOV R21,SR
      ADDC R4,R2,#10
      SUBC R5,R0,#1; MOV R22,SR
      SUBC R6,R2,#2
      ADD R20,R1,R1
      MOV R23,SR`;
    expect(run(text).registers).toMatchObject({ R3: 2, R21: 1, R4: 16, R22: 0, R5: -1, R6: 2, R23: 0 });
  });

  test.each([
    ["ADDV", 2 ** 31 - 1, 1, -(2 ** 31), 255],
    ["ADDV", -(2 ** 31), -1, 2 ** 31 - 1, 255],
    ["SUBV", -(2 ** 31), 1, 2 ** 31 - 1, 255],
    ["SUBV", 0, -(2 ** 31), -(2 ** 31), 255],
    ["ADDV", -1, 1, 0, undefined],
    ["SUBV", -1, -(2 ** 31), 2 ** 31 - 1, undefined],
    ["ADD", 2 ** 31 - 1, 1, -(2 ** 31), undefined],
    ["TB1 ADDV", 2 ** 31 - 1, 1, 0, undefined],
  ])("%s of %d and %d gives %d, and the trap %s", (op, a, b, sum, cause) => {
    const { registers, trap, marks } = run(`MOV R1,#${a}; NOP; MOV R2,#${b}\n${op} R3,R1,R2; ${mark(1)}\n${mark(2)}`);
    expect([registers.R3, trap?.cause, marks]).toEqual([sum, cause, cause ? [1] : [1, 2]]);
  });

  describe("traps", () => {
    const RETURN = "MOV R1,TPC\nMOV R2,TNPC\nMOV PC,R1\nNOP; EI; NOP; MOV PC,R2";

    /** The body starts at address 2. */
    const handled = (body) => `
               MOV TV,#handler
               EI
               ${body}
               HALT
      handler: ${mark(9)}; MOV R3,CAUSE
               MOV R4,SR
               ${RETURN}
               ${mark(8)}`;

    test("a handler's return may end the program, since its last delay slot is the word at TPC", () => {
      const text = `MOV TV,#handler\nEI\nTRAP #7\n${mark(1)}\nHALT\nhandler: ${mark(9)}\n${RETURN}`;
      expect(run(text).marks).toEqual([9, 1]);
    });

    test("a handler runs after the whole word, three cycles late, and returns to the next", () => {
      const result = run(handled(`${mark(1)}; NOP; NOP; TRAP #7\n${mark(2)}\n${mark(3)}`));
      expect(result).toMatchObject({ marks: [1, 9, 2, 3], trap: undefined, words: 12, cycles: 12 + 3 + 3 });
      expect(result.registers).toMatchObject({ R1: 3, R2: 4, R3: 7, R4: 0 });
    });

    test("from a delay slot, it returns to the branch's target", () => {
      const body = `BRA target\n${mark(1)}; NOP; NOP; TRAP #7\n${mark(2)}\ntarget: ${mark(3)}\n${mark(4)}`;
      expect(run(handled(body))).toMatchObject({ marks: [1, 9, 3, 4], registers: { R1: 5, R2: 6 } });
    });

    test("from a branch's own word, it returns to the delay slot and then the target", () => {
      const body = `${mark(1)}; BRA target; NOP; TRAP #7\n${mark(2)}\n${mark(3)}\ntarget: ${mark(4)}`;
      expect(run(handled(body))).toMatchObject({ marks: [1, 9, 2, 4], registers: { R1: 3, R2: 5 } });
    });

    test("the return enables traps again, and a TRAP obeys its condition", () => {
      const body = `${truth("B1", true)}\nTRAP #1,B1\nTRAPF #2,B1\n${mark(1)}\nTRAP #3,B2\nTRAPF #4,B2`;
      expect(run(handled(body))).toMatchObject({ marks: [9, 1, 9], trap: undefined, registers: { R3: 4 } });
    });

    test("overflow wins over a TRAP in the same word", () => {
      const body = "MOV R5,#0x7fffffff\nADDV R6,R5,R5; NOP; NOP; TRAP #7";
      expect(run(handled(body))).toMatchObject({ marks: [9], registers: { R3: 255, R6: -2 } });
    });

    test("one stops the processor if its word leaves traps disabled", () => {
      expect(run(handled(`${mark(1)}; DI; NOP; TRAP #7\n${mark(2)}`))).toMatchObject({
        marks: [1],
        trap: { cause: 7 },
      });
    });

    test("the handler sees a Boolean that the word loaded, but not a result without write-back permission", () => {
      const text = `
                 MOV R1,#1; MOV TV,#handler
                 LD B1,odd; EI; ADD.NW R1,R1,#8; TRAP #7
                 HALT
        handler: MOV R2,R1; TB1 ${mark(1)}
                 .data
        odd:     .word 1`;
      expect(run(text)).toMatchObject({ marks: [1], registers: { R2: 1 } });
    });
  });
});
