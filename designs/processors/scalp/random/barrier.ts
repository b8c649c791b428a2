import type { Random } from "latchwork";
import { shuffled } from "../../../shared/stimulus/shuffled.js";
import type { Instruction, Queue } from "../isa.js";
import { type Draft, instruction } from "./draft.js";

/** Ways to pass a value through every unit and into a compare. Which are free of races depends on what came before. */
function tours(register: number): Instruction[][] {
  const read = (target: Queue): Instruction => instruction("READ", [target], { register });
  const move = (target: Queue): Instruction => instruction("MOV", [target], { immediate: 4 * register });
  const load = (target: Queue): Instruction => instruction("LOAD", [target]);
  const copy = (...targets: Queue[]): Instruction => instruction("DUP", targets);
  const write = instruction("WRITE", [], { register });
  return [
    [read("mema"), load("movea"), copy("alua", "alub")],
    [read("movea"), copy("alua", "mema"), load("alub")],
    [read("alua"), instruction("NEG", ["mema"]), load("movea"), copy("alub", "alua")],
    [move("regd"), write, read("mema"), load("movea"), copy("alua", "alub")],
    [move("mema"), load("regd"), write, read("movea"), copy("alua", "alub")],
    [move("movea"), copy("regd", "mema"), write, load("alub"), read("alua")],
  ];
}

/** With the queues empty, adds a branch that waits for the last work of every unit. It may write to `scratch`. */
export function addBarrier(draft: Draft, random: Random, scratch: number): void {
  const label = draft.newLabel();
  draft.require(
    shuffled(random, tours(scratch)).some((tour) => draft.attempt(() => tour.forEach((each) => draft.add(each)))),
  );
  draft.add(instruction("CMPEQ", ["CBRAN"]));
  draft.add(instruction(random.pick(["BRT", "BRF"])), label);
  draft.place(label);
}
