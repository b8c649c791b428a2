import { harpPipe } from "latchwork/designs";
import { expect, test } from "vitest";
import { effort } from "../support/effort.js";
import { randomSerialProgram } from "../support/harp-random-serial.js";
import { DATA_BITS, differences, interpret, textOf } from "../support/harp-serial.js";

/** Programs for each machine. */
const SEEDS = effort(4, 24);

const MACHINES = [
  { slots: 4, width: 32, writePorts: 2, memoryPorts: 1 },
  { slots: 4, width: 32, writePorts: 4, memoryPorts: 2 },
  { slots: 4, width: 64, writePorts: 1, memoryPorts: 2 },
  { slots: 1, width: 32, writePorts: 1, memoryPorts: 1 },
  { slots: 2, width: 16, writePorts: 2, memoryPorts: 1 },
  { slots: 3, width: 64, writePorts: 3, memoryPorts: 2 },
  { slots: 5, width: 16, writePorts: 5, memoryPorts: 2 },
];

function expectSerialResults(seed, machine, schedules, options = {}) {
  const program = randomSerialProgram(seed, machine);
  const [text, expected] = [textOf(program), interpret(program)];
  for (const schedule of schedules) {
    const file = `seed ${seed}, schedule ${schedule}`;
    const assembled = harpPipe.assemble(text, { parameters: { ...machine, dataBits: DATA_BITS }, schedule, file });
    let SR = 0n;
    const onStep = ({ writes }) => void (SR = writes.SR ?? SR);
    const result = harpPipe.run(assembled, { maxCycles: 50_000, onStep, ...options });
    // Stopping clears the trap enable, which is no instruction's write.
    const registers = { ...result.registers, SR: SR & 1n };
    expect(differences({ ...result, registers }, expected), `${file}:\n${text}\n`).toEqual([]);
  }
}

test.each(MACHINES)("every schedule keeps the meaning of random serial programs at %j", (machine) => {
  const first = 1 + SEEDS * MACHINES.indexOf(machine);
  for (let seed = first; seed < first + SEEDS; seed++) expectSerialResults(seed, machine, harpPipe.schedules);
});

test.each([MACHINES[0], { ...MACHINES.at(-1), storage: "flipFlop" }])("and so do the gates at %j", (machine) => {
  for (let seed = 1; seed <= SEEDS / 4; seed++)
    expectSerialResults(2 ** 32 - seed, machine, ["conditional"], { gates: true });
});

test.each(harpPipe.schedules)("serial code sees settled values after words written by hand, with %s", (schedule) => {
  const registersOf = (text) => harpPipe.run(harpPipe.assemble(text, { schedule })).registers;
  expect(registersOf("LD B1,x\n.serial\nTB1 MOV R1,#1\n.data\nx: .word 1").R1).toBe(1n);
  expect(registersOf("ADD.NW R1,R0,#5\n.serial\nMOV R2,R1\nMOV R3,R1")).toMatchObject({ R2: 0n, R3: 0n });
});

test("a loop that lacks .serial gets a warning", () => {
  const text = "MOV R1,#3\nloop: SUB R1,R1,#1\nNE B1,R1,#0\nBT B1,loop\nHALT";
  expect(harpPipe.run(harpPipe.assemble(text)).warnings).toEqual([
    expect.stringMatching(/^program:5:1: this HALT is in the delay slot/),
  ]);
  expect(harpPipe.run(harpPipe.assemble(`.serial\n${text}`))).toMatchObject({ warnings: [], registers: { R1: 0n } });
});
