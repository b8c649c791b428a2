import type { PartialRecord, Random, RecordKind } from "latchwork";
import type { PathParameters } from "./parameters.js";

interface Transfer {
  readonly pc: number;
  readonly kind: RecordKind;
  readonly target: number;
  readonly chanceTaken: number;
}

const KINDS: readonly RecordKind[] = [
  "conditional",
  "conditional",
  "conditional",
  "conditional",
  "jump",
  "call",
  "return",
];
const CHANCES = [1, 1, 1, 0, 0.9, 0.1];
const LONGEST_LOOP = 5;

/**
 * Short loops, in all somewhat more than the table holds, so that entries are both evicted and wanted again. A new loop often
 * differs from an old one by single address bits, which only a whole comparison of keys tells apart.
 */
export function* crowdedLoops({ entries, pathLength }: PathParameters, random: Random): Generator<PartialRecord> {
  const newTransfer = (): Transfer => ({
    ...{ pc: random.word(), kind: random.pick(KINDS) },
    ...{ target: random.word(), chanceTaken: random.pick(CHANCES) },
  });
  const newLoop = (): Transfer[] => Array.from({ length: 1 + random.below(LONGEST_LOOP) }, newTransfer);
  const neighbourOf = (transfer: Transfer): Transfer =>
    random.chance(0.5) ? { ...transfer, pc: (transfer.pc ^ (1 << random.below(32))) >>> 0 } : transfer;

  const loops = Array.from({ length: 2 + Math.floor(entries / 4) }, newLoop);
  for (let loop = loops[0]; ;) {
    if (random.chance(0.6)) loop = random.pick(loops);
    else loop = loops[random.below(loops.length)] = random.chance(0.7) ? loop.map(neighbourOf) : newLoop();
    // The history must fill with this loop before its keys repeat.
    const passes = Math.ceil(pathLength / loop.length) + 1 + random.below(3);
    for (let pass = 0; pass < passes; pass++)
      for (const { pc, kind, target, chanceTaken } of loop)
        yield { pc, kind, taken: random.chance(chanceTaken), target: random.chance(0.03) ? random.word() : target };
  }
}
