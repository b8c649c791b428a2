import { type Bit, bitsFor, defineModule, instance, type Module, mux, recordPorts, type UInt } from "latchwork";
import { Chooser, CounterTable, gshareTable, SaturatingCounter } from "latchwork/parts";
import { rivalChooser, rivalGshare } from "../rival-gshare.js";
import type { BaseParameters, GatingParameters } from "./parameters.js";

interface BranchPorts {
  readonly valid: Bit;
  readonly pc: UInt;
  readonly taken: Bit;
}

interface BasePrediction {
  readonly prediction: Bit;
  /** The counter that gave it. A function, so that only an estimator that asks pays for the gates. */
  counter(): UInt;
}

interface Estimate {
  readonly isLow: Bit;
  /** Only from an estimator that `reverses`. */
  readonly isReversed?: Bit;
}

export interface Estimator {
  /** How many low bits of the address it reads. */
  readonly pcBits: number;
  readonly reverses: boolean;
  /** Places it in the current module. */
  place(branch: BranchPorts, base: BasePrediction): Estimate;
}

function basePredictor(
  { base, baseBits, baseHistoryBits, counterInit }: BaseParameters,
  { valid, pc, taken }: BranchPorts,
): BasePrediction {
  const bimodalOf = (indexBits: number): { prediction: Bit; counter: UInt } =>
    instance("bimodal", CounterTable({ indexBits, counterInit }), {
      index: pc.truncate(indexBits),
      train: valid,
      taken,
    });
  const main =
    base === "bimodal"
      ? bimodalOf(baseBits)
      : gshareTable("gshare", rivalGshare({ indexBits: baseBits, historyBits: baseHistoryBits, counterInit }), {
          pc,
          train: valid,
          taken,
        });
  if (base !== "combining") return { prediction: main.prediction, counter: () => main.counter };
  const bimodal = bimodalOf(baseBits - 2);
  const { prediction, picksSecond } = instance("chooser", Chooser(rivalChooser(baseBits)), {
    index: pc.truncate(baseBits),
    first: bimodal.prediction,
    second: main.prediction,
    train: valid,
    taken,
  });
  return { prediction, counter: () => mux(picksSecond, main.counter, bimodal.counter) };
}

/** No branch is fetched while the gate is shut, so the count never passes `gateAt`. */
function isGated(gateAt: number, fetched: Bit, resolved: Bit): Bit {
  const counter = SaturatingCounter(bitsFor(gateAt + 1));
  return instance("doubted", counter, { enable: fetched.or(resolved), up: fetched }).count.ge(gateAt);
}

/** A base predictor under an estimator, with the ports for reversal and gating where they are used. */
export function JudgedPredictor(
  name: string,
  parameters: BaseParameters & GatingParameters,
  estimator: Estimator,
): Module {
  const { baseBits, gateAt } = parameters;
  const ports = recordPorts(
    [
      ...(["pc", "taken", "prediction", "lowConfidence"] as const),
      ...(estimator.reverses ? (["reversed"] as const) : []),
      ...(gateAt > 0 ? (["lowResolved", "gated"] as const) : []),
    ],
    { pc: Math.max(baseBits, estimator.pcBits) },
  );
  return defineModule(name, ports, (io) => {
    const base = basePredictor(parameters, io);
    const { isLow, isReversed } = estimator.place(io, base);
    io.prediction.assign(base.prediction.named("basePrediction").xor(isReversed ?? 0));
    io.lowConfidence.assign(isLow);
    if (isReversed) io.reversed.assign(isReversed);
    if (gateAt > 0) io.gated.assign(isGated(gateAt, io.valid.and(isLow, isReversed?.not() ?? 1), io.lowResolved));
  });
}
