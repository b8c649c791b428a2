import { type Bit, constant, defineModule, instance, type Module, type UInt, wire } from "latchwork";
import { bypass, registerFile } from "latchwork/parts";
import { Chassis } from "../in-order/chassis.js";
import { type InOrderPorts, inOrderPorts } from "../in-order/ports.js";
import { pendingWrite, staged, type WriteFields } from "../in-order/signals.js";
import { commit } from "../mips/blocks/commit.js";
import { Execute } from "../mips/blocks/execute.js";
import { frontEnd } from "../mips/blocks/front-end.js";
import type { MipsSizes } from "../mips/parameters.js";
import { luiStages } from "./parameters.js";

export function LuiPipe(sizes: MipsSizes): Module<InOrderPorts> {
  return defineModule("LuiPipe", inOrderPorts(sizes), (io) => {
    const chassis = new Chassis(io, sizes);
    const file = registerFile("registers", 32, { count: 32 });
    const front = frontEnd(chassis, constant(1, 0));
    const { first, second, destination, operation, access, condition, target } = front.decoded;
    const [a, b] = [wire("RD_a", 32), wire("RD_b", 32)];

    let slot = chassis.advance("EX", front.issued);
    const ex = staged("EX", { operation, condition, target, a, b });
    const alu = instance("execute", Execute(), { ...ex, pc: slot.pc });
    front.steers.assign(slot.valid.and(alu.taken));
    front.destination.assign(alu.destination);

    const { result, stops, cause } = alu;
    let held = { ...staged("EX", { destination, access }), storeData: ex.b, result, stops, cause };
    /** The N stages after RD, youngest first. A load in one of them has only its address. */
    const early: (WriteFields & { isLoad: Bit })[] = [];
    for (const stage of luiStages(sizes).slice(1)) {
      early.push({ ...pendingWrite(slot, held.destination, held.result), isLoad: held.access.loads });
      slot = chassis.advance(stage, slot);
      held = staged(stage, held);
    }
    const { bypassed, committed } = commit(chassis, slot, { ...held, address: held.result });
    const written = chassis.writeBack("write", committed, file);
    io.write.assign(written);

    const loads = early.map((write) => ({ ...write, value: write.isLoad }));
    const awaitsLoad = (index: UInt<5>): Bit => bypass(index, constant(1, 0), loads);
    front.waits.assign(awaitsLoad(first).or(awaitsLoad(second)));
    a.assign(bypass(first, file.read(first), [...early, bypassed, written]));
    b.assign(bypass(second, file.read(second), [...early, bypassed, written]));
  });
}
