import { type Bit, concat, defineModule, input, type ModuleOf, mux, output, type UInt } from "latchwork";
import { prefixAdder } from "latchwork/parts";
import { byteAddress, type Word, type WordAddress } from "../../in-order/signals.js";
import { type Steering, steeringShape } from "./controls.js";

type Inputs = {
  steering: Steering;
  condition: UInt<4>;
  a: Word;
  b: Word;
  /** SR3 without the two bits that are between words. */
  branchRegister: WordAddress;
  carry: Bit;
  pc: WordAddress;
  distance: WordAddress;
};

/** Decides a branch or a TRAP in ID. */
export function BranchUnit(): ModuleOf<Inputs, { taken: Bit; target: WordAddress; traps: Bit }> {
  const ports = {
    steering: input(steeringShape()),
    condition: input(4),
    a: input(32),
    b: input(32),
    branchRegister: input(30),
    carry: input(1),
    pc: input(30),
    distance: input(30),
    taken: output(1),
    target: output(30),
    traps: output(1),
  };
  return defineModule("BranchUnit", ports, ({ steering, a, b, ...io }) => {
    const [ifGreater, ifEqual, ifLess, isUnsigned] = io.condition.bits();
    // Inverting both signs turns a signed comparison into an unsigned one.
    const [left, right] = [a, b].map((each) => concat(each.msb().xor(isUnsigned.not()), each.slice(30, 0)));
    const holds = mux(a.eq(b), ifEqual, mux(left.lt(right), ifLess, ifGreater));
    io.taken.assign(steering.jumps.or(steering.jumpsOnCarry.and(io.carry), steering.branches.and(holds)));
    io.traps.assign(steering.isTrap.and(holds));
    const offset = byteAddress(mux(steering.addsBranchRegister, io.branchRegister, io.distance));
    const { sum } = prefixAdder(mux(steering.isIndirect, a, byteAddress(io.pc)), mux(steering.isIndirect, b, offset));
    io.target.assign(sum.slice(31, 2));
  });
}
