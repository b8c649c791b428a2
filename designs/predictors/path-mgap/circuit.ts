import {
  array,
  type Bit,
  concat,
  currentReset,
  defineModule,
  instance,
  type Module,
  mux,
  ram,
  recordPorts,
  register,
  type UInt,
  unused,
} from "latchwork";
import { counterAfter, lruOrder, shiftIn, SteeredAssociativeTable } from "latchwork/parts";
import { ADDRESS_BITS, historyBitsOf } from "./history.js";
import type { PathParameters } from "./parameters.js";
import { LeastProduct } from "./victim.js";

/** What one transfer adds to the history. */
function stepOf(history: PathParameters["history"], io: { pc: UInt; taken: Bit; target: UInt }): UInt {
  if (history === "outcomes") return io.taken;
  const address = io.pc.truncate(ADDRESS_BITS);
  return history === "path"
    ? concat(address, io.taken)
    : mux(io.taken, io.target.truncate(ADDRESS_BITS), address.add(1));
}

export function PathMgap(parameters: PathParameters): Module {
  const { entries, history, replacement, allocate, targets } = parameters;
  const historyBits = historyBitsOf(parameters);
  const ports = recordPorts([
    ...(["pc", "taken", "prediction"] as const),
    ...(targets || history === "successors" ? (["target"] as const) : []),
    ...(targets ? (["kind", "predictedTarget"] as const) : []),
  ]);

  return defineModule("PathMgap", ports, (io) => {
    const { valid, pc, taken } = io;
    const path = register("path", historyBits, { reset: 0, enable: valid });
    path.assign(shiftIn(path, stepOf(history, io)));

    const table = instance("table", SteeredAssociativeTable({ entries, keyBits: pc.width + historyBits }), {
      key: concat(pc, path),
      touch: valid,
    });
    const { hit, order: ages } = table;
    const isStored = valid.and(allocate === "all" ? 1 : hit.or(taken)).named("isStored");
    table.install.assign(isStored.and(hit.not()));
    const written = mux(hit, table.slot, table.newSlot).named("written");

    // Replacement reads all the counters at once, so they are not in a memory. Like the keys, they need no reset.
    const counters = register("counters", array(entries, 2), {
      initial: 0,
      enable: isStored.and(currentReset().not()),
    });
    const counter = counters.at(table.slot).named("counter");
    counters.assignAt(written, counterAfter(hit, counter, taken));
    io.prediction.assign(hit.and(counter.msb()));
    table.victim.assign(
      replacement === "mpp"
        ? instance("replacement", LeastProduct(entries), { ages, counters }).victim
        : concat(...lruOrder(entries).oldest(ages).reverse()),
    );

    if (!targets) return;
    // Every kind of transfer is treated alike.
    unused(io.kind);
    // An entry predicts taken only after it has been taken, so a new one's stale target is never used.
    const stored = ram("targets", io.target.width, { depth: entries, initial: 0 });
    io.predictedTarget.assign(stored.read(table.slot));
    stored.write(written, io.target, { enable: valid.and(taken) });
  });
}
