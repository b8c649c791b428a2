import {
  type Bit,
  type Bundle,
  concat,
  constant,
  defineModule,
  instance,
  type Module,
  mux,
  output,
  type Port,
  register,
  type UInt,
  type Vec,
  wire,
} from "latchwork";
import { anyHigh, bypass, registerFile, selectOneHot } from "latchwork/parts";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import { Chassis } from "../in-order/chassis.js";
import { type InOrderPorts, inOrderPorts } from "../in-order/ports.js";
import {
  byteAddress,
  pendingWrite,
  type Slot,
  squashedIf,
  staged,
  type Word,
  type WriteFields,
  writeShape,
} from "../in-order/signals.js";
import { BranchUnit } from "./blocks/branch-unit.js";
import { Decoder } from "./blocks/decoder.js";
import { Execute } from "./blocks/execute.js";
import { fetch } from "./blocks/fetch.js";
import { narrowed, SpecialRegisters } from "./blocks/special-registers.js";
import { Cause, StatusBit } from "./isa.js";

type EtriPorts = InOrderPorts & {
  readonly load: Port<"output", Bundle<WriteFields>>;
  readonly special: Port<"output", Bundle<WriteFields>>;
  readonly exception: Port<"output", Bit>;
  readonly status: Port<"output", UInt<13>>;
  readonly virtualPc: Port<"output", UInt<48>>;
  readonly virtualAddress: Port<"output", UInt<48>>;
};

const virtual = (segments: Vec<UInt<18>>, address: Word): UInt<48> =>
  concat(segments.at(address.slice(31, 30)), address.slice(29, 0));

export function EtriHarp(sizes: MemorySizes): Module<EtriPorts> {
  const ports = {
    ...inOrderPorts(sizes),
    load: output(writeShape()),
    special: output(writeShape()),
    exception: output(1),
    status: output(13),
    virtualPc: output(48),
    virtualAddress: output(48),
  };
  return defineModule("EtriHarp", ports, (io) => {
    const chassis = new Chassis(io, sizes);
    const file = registerFile("registers", 32, { count: 32 });
    const specials = instance("specials", SpecialRegisters(), { restart: io.run.not() });

    // IF and ID
    const [stall, branches, squashesSlot, returns, flush] = [
      "stall",
      "branches",
      "squashesSlot",
      "returns",
      "flush",
    ].map((name) => wire(name, 1));
    const [target, vector] = [wire("target", 30), wire("vector", 30)];
    const [a, b, special] = [wire("ID_a", 32), wire("ID_b", 32), wire("ID_special", 32)];
    const returnAddress = special.slice(31, 2);
    const { inId, word, fetching } = fetch(chassis, {
      stall,
      branches,
      squashesSlot,
      target,
      returns,
      returnAddress,
      flush,
      vector,
    });
    const decoded = instance("decoder", Decoder(), { word });
    const { first, second, specialSource, issue, steering, operation } = decoded;
    const branch = instance("branch", BranchUnit(), {
      steering,
      condition: word.slice(14, 11),
      a,
      b,
      branchRegister: special.slice(31, 2),
      carry: special.bit(0),
      pc: inId.pc,
      distance: decoded.distance,
    });
    const issues = inId.valid.and(stall.not());
    branches.assign(issues.and(branch.taken));
    squashesSlot.assign(branches.and(issue.hasDelaySlot.not()));
    returns.assign(issues.and(decoded.returns));
    target.assign(branch.target);

    // EX
    const inEx = chassis.advance("EX", squashedIf(flush, { ...inId, valid: issues, stalled: stall }));
    const count = mux(issue.shiftsBySecond, b.slice(4, 0), special.slice(4, 0));
    const alu = instance(
      "execute",
      Execute(),
      staged("EX", {
        operation,
        a: mux(issue.addsToSpecial, special, a),
        b: mux(issue.usesImmediate, decoded.immediate, b),
        amount: mux(issue.namesPart, word.slice(15, 11), count),
      }),
    );
    const { destination, loadDestination, specialDestination, commitment } = decoded;
    const ex = staged("EX", {
      destination,
      loadDestination,
      specialDestination,
      commitment,
      storeData: mux(issue.storesSpecial, special, b),
      traps: branch.traps,
      trapNumber: word.slice(10, 0),
    });

    // MA
    const inMa = chassis.advance("MA", squashedIf(flush, inEx));
    const { result, address, specialValue, overflows, addressCarries } = alu;
    const ma = staged("MA", { ...ex, result, address, specialValue, overflows, addressCarries });
    const { loads, stores } = ma.commitment;
    const { status } = specials;
    const faults = [
      [ma.overflows.and(status.bit(StatusBit.overflowTrap)), Cause.overflow],
      [ma.addressCarries, Cause.addressCarry],
      [ma.commitment.isPrivileged.and(status.bit(StatusBit.user)), Cause.privilege],
      [ma.commitment.isIllegal, Cause.illegal],
    ] as const;
    const isFault = anyHigh(faults.map(([happens]) => happens));
    const cause = selectOneHot(faults.map(([happens, code]) => [happens, constant(4, code)] as const));
    const isLive = inMa.valid.and(chassis.clear.not());
    const exception = isLive.and(isFault.or(ma.traps));
    const completes = isLive.and(exception.not());
    const isFatal = mux(ma.traps, ma.trapNumber.eq(Cause.halt), status.bit(StatusBit.trapEnable).not());
    flush.assign(exception.and(isFatal.not()));
    vector.assign(mux(ma.traps, ma.trapNumber.extend(30), cause.extend(30)));
    chassis.retire(inMa, exception.and(isFatal), cause);

    // A TS comes to MA twice: first as a bubble that reads the word, and then to write it.
    const tested = register("tested", 32, { initial: 0 });
    const isTestAndSet = loads.and(stores);
    const data = mux(isTestAndSet, tested.or(1), ma.storeData);
    const read = chassis.access({
      read: completes.and(loads),
      write: completes.and(stores),
      address: ma.address,
      data,
    });
    tested.assign(read);
    const loaded = mux(isTestAndSet, tested, read);

    const specialWrite = (slot: Slot, stage: typeof ex, value: Word): WriteFields => ({
      enable: slot.valid.and(stage.commitment.writesSpecial),
      index: stage.specialDestination,
      value,
    });
    const specialInEx = specialWrite(inEx, ex, specialValue);
    const specialInMa = specialWrite(inMa, ma, mux(ma.commitment.loadsSpecial, read, ma.specialValue));
    const [resultInMa, loadInMa] = [
      pendingWrite(inMa, ma.destination, ma.result),
      pendingWrite(inMa, ma.loadDestination, loaded),
    ];
    const completed = (write: WriteFields): WriteFields => ({ ...write, enable: write.enable.and(completes) });
    specials.write.assign(completed(specialInMa));
    specials.enters.assign(flush);
    specials.leaves.assign(completes.and(ma.commitment.leavesException));
    specials.completes.assign(completes);
    // A bubble in EX stands for the instruction that is still in ID.
    specials.chain.assign([inMa.pc, inEx.pc, mux(inEx.stalled, fetching, inId.pc)]);
    io.special.assign(completed(specialInMa));
    io.exception.assign(exception);
    io.status.assign(status);
    io.virtualPc.assign(virtual(specials.codeSegments, byteAddress(inMa.pc)));
    io.virtualAddress.assign(virtual(specials.dataSegments, ma.address));

    // WB. The second port wins, so POP R31 leaves what it loaded.
    const resultInWb = chassis.writeBack("write", completed(resultInMa), file);
    const loadInWb = chassis.writeBack("load", completed(loadInMa), file);
    io.write.assign(resultInWb);
    io.load.assign(loadInWb);

    // The bypasses and interlocks, at the end of ID
    const inFlight = [pendingWrite(inEx, ex.destination, result), loadInMa, resultInMa, loadInWb, resultInWb];
    a.assign(bypass(first, file.read(first), inFlight));
    b.assign(bypass(second, file.read(second), inFlight));
    specials.index.assign(specialSource);
    specials.pc.assign(inId.pc);
    special.assign(narrowed(specialSource, bypass(specialSource, specials.value, [specialInEx, specialInMa])));

    const awaitsLoad = inEx.valid.and(
      ex.loadDestination.any(),
      ex.loadDestination.eq(first).or(ex.loadDestination.eq(second)),
    );
    const awaitsPop = inEx.valid.and(
      ex.commitment.loadsSpecial,
      issue.readsSpecial,
      ex.specialDestination.eq(specialSource),
    );
    const changesSystem = (slot: Slot, stage: typeof ex): Bit =>
      slot.valid.and(stage.specialDestination.msb().or(stage.commitment.leavesException));
    const awaitsSystem = specialSource.msb().and(changesSystem(inEx, ex).or(changesSystem(inMa, ma)));
    const waits = awaitsLoad.or(awaitsPop, awaitsSystem);
    const hasTested = register("hasTested", 1, { reset: 0, initial: 0 });
    const tests = inId.valid.and(issue.isTestAndSet, hasTested.not());
    hasTested.assign(tests.and(waits.not()));
    stall.assign(inId.valid.and(waits).or(tests));
  });
}
