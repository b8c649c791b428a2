import { type Condition, type PartialRecord, type Random, syntheticRecords } from "latchwork";
import { conditionHolds } from "latchwork/models";
import type { ValueHybridParameters } from "./parameters.js";

const CONDITIONS: readonly Condition[] = ["eq", "ne", "lt", "le", "gt", "ge", "ltu", "leu", "gtu", "geu"];
const [PROGRAM_RECORDS, CROWD_VISITS] = [1000, 400];

/** The usual made-up program, broken now and then by a burst of other records. */
export function* programWithBursts(random: Random, burst: () => Iterable<PartialRecord>): Generator<PartialRecord> {
  let count = 0;
  for (const record of syntheticRecords(random, 32)) {
    yield record;
    if (++count % PROGRAM_RECORDS === 0) yield* burst();
  }
}

/** A branch whose operands are a bit or two apart, and hold for a while. */
function steadyBranch(random: Random, pc: number, valueBits: number): () => PartialRecord {
  const [seed, condition] = [random.word(), random.pick(CONDITIONS)];
  const near = (): number => (random.chance(0.3) ? seed : seed ^ (1 << random.below(valueBits)));
  const registerB = random.chance(0.7) ? 2 : undefined;
  let [valueA, valueB] = [near(), near()];
  return () => {
    if (random.chance(0.08)) valueA = near();
    if (registerB !== undefined && random.chance(0.08)) valueB = near();
    const taken = conditionHolds(condition, valueA, valueB, valueBits);
    return { pc, condition, registerA: 1, registerB, valueA, valueB, taken };
  };
}

/**
 * A few more branches than one set of the buffer holds, in an order that hides them from gshare. The usual program never fills
 * a large set, and gshare does as well on its loops as a last value can.
 */
function* crowdedSet(
  { btbSetBits, btbWays, valueBits }: ValueHybridParameters,
  random: Random,
): Generator<PartialRecord> {
  const first = random.word();
  const addresses = Array.from({ length: btbWays + 1 }, (_, at) => first ^ (at << btbSetBits));
  addresses.push(random.pick(addresses) ^ (1 << (btbSetBits + random.below(32 - btbSetBits))));
  const branches = addresses.map((pc) => steadyBranch(random, pc >>> 0, valueBits));
  for (let visit = 0; visit < CROWD_VISITS; visit++) yield random.pick(branches)();
}

export const operandRecords = (parameters: ValueHybridParameters, random: Random): Iterable<PartialRecord> =>
  programWithBursts(random, () => crowdedSet(parameters, random));
