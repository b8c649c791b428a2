import {
  type Bit,
  bundle,
  concat,
  defineModule,
  input,
  instance,
  type Module,
  type ModuleOf,
  mux,
  output,
  type PredictorPorts,
  predictorPorts,
  ram,
  type UInt,
  unsigned,
} from "latchwork";
import { AssociativeTable, runAfter, saturatingStep, shiftIn, TaggedTable } from "latchwork/parts";
import { PC_BITS } from "../common-parameters.js";
import type { MissBiasParameters } from "./parameters.js";

/** Counts the base's misses for each branch. `isHard` is high for the miss that fills a counter, which then starts again. */
function MissCounters({
  missTableSetBits: setBits,
  missTableWays: ways,
  missCounterBits,
}: MissBiasParameters): ModuleOf<{ valid: Bit; pc: UInt; missed: Bit }, { isHard: Bit }> {
  return defineModule(
    "MissCounters",
    { valid: input(1), pc: input(PC_BITS), missed: input(1), isHard: output(1) },
    (io) => {
      const counters = TaggedTable({ setBits, tagBits: PC_BITS - setBits, ways, data: unsigned(missCounterBits) });
      const btb = instance("btb", counters, { key: io.pc, write: io.valid });
      const count = mux(btb.hit, btb.data, 0).add(io.missed.extend(missCounterBits)).named("count");
      io.isHard.assign(count.all());
      btb.next.assign(mux(io.isHard, 0, count));
    },
  );
}

const Pattern = bundle({ direction: 2, confidence: 2 });

export function MissBias(Base: Module<PredictorPorts>, parameters: MissBiasParameters): Module<PredictorPorts> {
  const { hardBranches, patternBits, failureBits } = parameters;
  return defineModule("MissBias", predictorPorts(PC_BITS), ({ valid, pc, taken, prediction }) => {
    const base = instance("base", Base, { valid, taken });
    base.pc.assign(pc.truncate(base.pc.width));
    const baseMissed = base.prediction.ne(taken).named("baseMissed");
    const { isHard } = instance("misses", MissCounters(parameters), { valid, pc, missed: baseMissed });

    const buffer = instance("buffer", AssociativeTable({ entries: hardBranches, keyBits: PC_BITS }), { key: pc });
    const records = ram("records", bundle({ history: patternBits, failures: failureBits }), {
      depth: hardBranches,
      initial: 0,
    });
    const patterns = ram("patterns", Pattern, {
      depth: hardBranches * 2 ** patternBits,
      initial: { direction: 2, confidence: 0 },
    });
    const { history, failures } = records.read(buffer.slot).named("record");
    const address = concat(buffer.slot, history).truncate(patterns.addressWidth);
    const { direction, confidence } = patterns.read(address).named("pattern");
    const overrides = buffer.hit.and(confidence.all()).named("overrides");
    prediction.assign(mux(overrides, direction.msb(), base.prediction));

    const enable = valid.and(buffer.hit);
    const localMissed = direction.msb().ne(taken).named("localMissed");
    const nextConfidence = runAfter(localMissed.not(), confidence);
    patterns.write(address, { direction: saturatingStep(direction, taken), confidence: nextConfidence }, { enable });
    const nextFailures = mux(localMissed.ne(baseMissed), saturatingStep(failures, localMissed), failures);
    records.write(buffer.slot, { history: shiftIn(history, taken), failures: nextFailures }, { enable });

    buffer.touch.assign(valid.and(baseMissed, localMissed.not()));
    buffer.remove.assign(valid.and(nextFailures.all()));
    buffer.install.assign(valid.and(isHard, buffer.hit.not().or(buffer.remove)));
    records.write(buffer.newSlot, 0, { enable: buffer.install });
  });
}
