import {
  type Bit,
  bundle,
  defineModule,
  instance,
  LatchworkError,
  type Module,
  mux,
  recordPorts,
  type UInt,
  unused,
} from "latchwork";
import { counterAfter, CounterTable, HistoryRegister, joinedIndex, shiftIn, TaggedTable } from "latchwork/parts";
import { PC_BITS } from "../common-parameters.js";
import { arraySelectBits, type CachedParameters, hasLocalHistory } from "./parameters.js";
import { type Access, predictionCache, WAY_BITS, WAYS } from "./prediction-cache.js";

const MOST_INDEX_BITS = 24;

type Field = "counter" | "history" | "kept" | "target";

interface BranchTargetCache {
  readonly hit: Bit;
  readonly data: Readonly<Record<Field, UInt>>;
  readonly next: Readonly<Record<Field, UInt>>;
}

const isBaseline = ({ scheme }: CachedParameters): boolean => /^[GP]A/.test(scheme);
const looksAhead = ({ scheme, accesses }: CachedParameters): boolean => scheme === "local" && accesses === 1;

/** Its entries have only the fields that the scheme reads. */
function branchTargetCache(parameters: CachedParameters, pc: UInt, valid: Bit): BranchTargetCache {
  const widths = {
    ...(!isBaseline(parameters) && { counter: 2 }),
    ...(hasLocalHistory(parameters) && { history: parameters.historyBits }),
    ...(looksAhead(parameters) && { kept: 1 }),
    ...(parameters.targets && { target: PC_BITS }),
  };
  // A table cannot hold less than a bit, even where only its tags are wanted.
  const isBare = Object.keys(widths).length === 0;
  const data = bundle((isBare ? { kept: 1 } : widths) as Record<Field, number>);
  const setBits = parameters.btbBits - WAY_BITS;
  const table = TaggedTable({ setBits, tagBits: pc.width - setBits, ways: WAYS, data });
  const btc = instance("btc", table, { key: pc, write: valid });
  if (isBare) btc.next.kept.assign(0);
  return btc;
}

/** The direction for a branch that the branch target cache holds. */
function direction(parameters: CachedParameters, btc: BranchTargetCache, branch: Omit<Access, "history">): Bit {
  const { valid, pc, taken } = branch;
  if (!isBaseline(parameters)) btc.next.counter.assign(counterAfter(btc.hit, btc.data.counter, taken));
  if (parameters.scheme === "btc") return btc.data.counter.msb();

  const isLocal = hasLocalHistory(parameters);
  const history = isLocal
    ? mux(btc.hit, btc.data.history, 0).named("history")
    : instance("global", HistoryRegister(parameters.historyBits), { shift: valid, taken }).history;
  if (isLocal) btc.next.history.assign(shiftIn(history, taken));

  if (isBaseline(parameters)) {
    const indexBits = arraySelectBits(parameters) + history.width;
    const index = joinedIndex(pc, history, indexBits);
    const arrays = CounterTable({ indexBits, counterInit: parameters.counterInit });
    return instance("arrays", arrays, { index, train: valid, taken }).prediction;
  }
  const access = { valid, pc, history, taken };
  if (!looksAhead(parameters)) {
    const cached = predictionCache(parameters, access);
    return mux(cached.hit, cached.prediction, btc.data.counter.msb());
  }
  const ahead = predictionCache(parameters, access, btc.next.history);
  btc.next.kept.assign(mux(ahead.hit, ahead.prediction, btc.next.counter.msb()));
  return btc.data.kept.msb();
}

function refuseHugeArrays(parameters: CachedParameters): void {
  const indexBits = arraySelectBits(parameters) + parameters.historyBits;
  if (isBaseline(parameters) && indexBits > MOST_INDEX_BITS)
    throw new LatchworkError(
      `a circuit of ${parameters.scheme} cannot have 2^${indexBits} counters; the most is 2^${MOST_INDEX_BITS}`,
      `Use a historyBits of at most ${MOST_INDEX_BITS - arraySelectBits(parameters)}, or run the model alone.`,
    );
}

export function CachedCorrelated(parameters: CachedParameters): Module {
  refuseHugeArrays(parameters);
  const ports = recordPorts([
    ...(["pc", "taken", "prediction"] as const),
    ...(parameters.targets ? (["kind", "target", "predictedTarget"] as const) : []),
  ]);

  return defineModule("CachedCorrelated", ports, (io) => {
    const btc = branchTargetCache(parameters, io.pc, io.valid);
    io.prediction.assign(btc.hit.and(direction(parameters, btc, io)));
    if (!parameters.targets) return;
    // Every kind of transfer is treated alike.
    unused(io.kind);
    io.predictedTarget.assign(btc.data.target);
    btc.next.target.assign(mux(io.taken, io.target, mux(btc.hit, btc.data.target, 0)));
  });
}
