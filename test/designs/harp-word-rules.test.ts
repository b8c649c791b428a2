import { harpPipe } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { errorFrom } from "../support/helpers.js";

describe("the assembler", () => {
  const assemble = (word, parameters = {}) => harpPipe.assemble(`// one word\nNOP\n  ${word}\nNOP`, { parameters });

  // Each is a word, the instruction in it to blame, and the cause.
  test.each([
    ["MOV R1,#1; MOV R2,#2; MOV R3,#3", "MOV R3", /3 registers.*2 write ports/],
    ["LD R1,0; BSR R2,0; NOP; MOV R3,#3", "MOV R3", /3 registers.*2 write ports/],
    ["TB1 MOV R1,#1; FB2 MOV R2,#2; TB3 MOV R3,#3", "TB3 MOV R3", /3 registers.*2 write ports/],
    ["MOV R1,#1; ADD R1,R2,R3", "ADD", /both write R1/],
    ["TB1 MOV R1,#1; FB2 MOV R1,#2", "FB2 MOV", /both write R1/],
    ["EQ B1,R1,R2; NE B1,R3,R4", "NE", /both write B1/],
    ["ADDC R1,R2,R3; SUBC R4,R5,R6", "SUBC", /both write the carry/],
    ["LD R1,0; NOP; ST 4,R2", "ST", /2 memory references.*one port/],
    ["TB1 LD R1,0; NOP; TB1 LD R2,4", "TB1 LD R2", /2 memory references.*one port/],
    ["NOP; LD R1,0", "LD", /slot 1 cannot load or store/],
    ["NOP; NOP; NOP; ST 0,R1", "ST", /slot 3 cannot load or store/],
    ["AND B1,B2,B3; NOP", "AND", /slot 0 cannot run a Boolean operation/],
    ["BT B1,0; MOV R1,#1", "BT", /slot 0 cannot branch/],
    ["NOP; NOP; MOV PC,RA", "MOV", /slot 2 cannot branch/],
    ["NOP; NOP; NOP; EI", "EI", /slot 3 cannot use a special register/],
    ["NOP; TRAP #1", "TRAP", /slot 1 cannot trap/],
    ["ADD R1,R2(ASL #3),R3; NOP", "ADD", /slot 0 cannot shift by ASL #3/],
    ["NOP; NOP; NOP; ASR R1,R2,#1", "ASR", /slot 3 cannot shift by ASR #1/],
    ["ADD R5,R7(ASL #6),R2", "ADD", /no pipeline can shift by ASL #6/],
    ["ASL R6,R7,#6", "ASL", /no pipeline can shift by ASL #6/],
    ["NOP; MOV R1,#1024", "MOV", /slot 1 cannot take a long literal/],
    ["NOP; NOP; NOP; MOV R1,#-1025", "MOV", /slot 3 cannot take a long literal/],
    ["NOP; ADD R1,R2(ASL #1),#1", "ADD", /slot 1 cannot take a long literal/],
    ["MOV R1,#1024; MOV R2,#1", "MOV R2", /slot 1 holds the long literal of slot 0/],
  ])("refuses %s", (word, culprit, cause) => {
    const { location, problem } = errorFrom(() => assemble(word));
    expect(problem).toMatch(cause);
    expect(location).toEqual({ file: "program", line: 3, column: 3 + word.indexOf(culprit) });
  });

  test.each([
    ["MOV R1,#1; MOV R2,#2; ADD.NW R3,R0,#3; MOV R0,#4", {}],
    ["TB1 MOV R1,#1; TB1 MOV R2,#2; FB1 MOV R1,#3; FB1 MOV R4,#4", {}],
    ["TB1 LD R1,0; NOP; FB1 ST 4,R2", {}],
    ["MOV R1,#1; MOV R2,#2; MOV R3,#3", { writePorts: 3 }],
    ["LD R1,0; NOP; ST 4,R2", { memoryPorts: 2 }],
  ])("accepts %s with %j", (word, parameters) => {
    expect(assemble(word, parameters).sources[1].filter(Boolean).length).toBeGreaterThan(1);
  });
});
