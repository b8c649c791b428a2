// The four ways to run a design: on vectors, against a model, on a stimulus alone, and on streams of tokens.
import type { Vectors } from "../../formats/vectors/vectors.js";
import type { Finding } from "../../gatesim/findings.js";
import type { SimulatorOptions } from "../../gatesim/options.js";
import type { Simulator } from "../../gatesim/simulator.js";
import type { Netlist } from "../../netlist/netlist.js";
import { differenceIn } from "../../testing/mismatch.js";
import { type AnyModel, record } from "../../testing/recording.js";
import { findWrongRows, replay } from "../../testing/replay.js";
import { runBatches, runStimulus } from "../../testing/run-stimulus.js";
import { optionsFor, VectorRun } from "../../testing/run-vectors.js";
import { resetIfItCan, simulate } from "../../testing/simulate.js";
import type { StimulusOptions } from "../../testing/stimulus.js";
import { StreamTest, type StreamTestOptions } from "../../testing/streams/compare.js";
import { runStreams } from "../../testing/streams/run.js";
import { readStreamInputs, takesStreams } from "../../testing/streams/stimulus.js";

export interface RunPlan {
  readonly options: SimulatorOptions;
  readonly streamOptions: StreamTestOptions;
  readonly stimulus: StimulusOptions;
  readonly model?: AnyModel;
  /** They take the place of the stimulus and the model. */
  readonly vectors?: Vectors;
  /** Loads any memories. */
  readonly prepare: (sim: Simulator) => void;
}

export interface TrialListener {
  /** Before the reset, and after it. */
  prepare(sim: Simulator): void;
  started(sim: Simulator): void;
  violated(violation: Finding): void;
  differed(time: number, name: string, message: string): void;
}

/** Runs from power-up each time that it is called, and says how much it ran and compared. */
export type Trial = (listener: TrialListener) => { cycles: number; compared: number; mismatches: number };

/** A generator can be read only once. */
function repeatable({ stimulus, ...rest }: StimulusOptions): StimulusOptions {
  return {
    ...rest,
    stimulus: typeof stimulus === "object" ? Array.from(stimulus, (each) => structuredClone(each)) : stimulus,
  };
}

function streamTrial(netlist: Netlist, { options, streamOptions, stimulus, model }: RunPlan): Trial {
  const steps = repeatable(stimulus);
  const inputs = readStreamInputs(netlist, steps);
  const { stall, timeout } = streamOptions;
  const test = model && new StreamTest(netlist, model, { ...options, ...steps, ...streamOptions });
  return (listener) => {
    const hooks = {
      prepare: (sim: Simulator): void => listener.prepare(sim),
      started: (sim: Simulator): void => listener.started(sim),
    };
    const result = test?.run({
      ...hooks,
      onMismatch: ({ cycle, port, actual, expected }, time) =>
        listener.differed(
          time,
          port,
          `token ${cycle} on "${port}": the gates give ${actual}, and the model ${expected}`,
        ),
    });
    const violation = result
      ? result.firstViolation
      : runStreams(netlist, inputs, { ...options, stall, timeout }, hooks).violation;
    if (violation) listener.violated(violation);
    return { cycles: inputs.steps.length, compared: result?.compared ?? 0, mismatches: result?.mismatches ?? 0 };
  };
}

type Differed = (cycle: number, port: string, message: string) => void;

/** `run` gets a simulator that has been reset, and gives the cycles that it compared. */
function cycleTrial(
  netlist: Netlist,
  options: SimulatorOptions,
  run: (sim: Simulator, differed: Differed) => number,
): Trial {
  return (listener) => {
    const sim = simulate(netlist, { ...options, onViolation: (violation) => listener.violated(violation) });
    listener.prepare(sim);
    listener.started(resetIfItCan(sim));
    const start = sim.time;
    let mismatches = 0;
    const compared = run(sim, (cycle, port, message) => {
      mismatches++;
      // Outputs are sampled before the edge, so the mark stands where they still have those values.
      listener.differed(sim.core.clocks.sampleTime(start + cycle * sim.period) - 1, port, message);
    });
    sim.close();
    return { cycles: sim.cycles, compared, mismatches };
  };
}

export function trialFor(netlist: Netlist, plan: RunPlan): Trial {
  if (takesStreams(netlist)) return streamTrial(netlist, plan);
  const { options, model, vectors } = plan;
  if (vectors) {
    return cycleTrial(netlist, optionsFor(vectors, options), (sim, differed) => {
      const run = new VectorRun(sim, vectors, ({ cycle, port, actual, expected }) =>
        differed(cycle, port, `cycle ${cycle}: "${port}" is ${actual}, but ${expected} is expected`),
      );
      runBatches(sim, run.batches());
      return run.compared;
    });
  }
  if (!model) {
    const stimulus = repeatable(plan.stimulus);
    return cycleTrial(netlist, options, (sim) => (runStimulus(sim, stimulus), 0));
  }
  const recording = record(netlist, model, plan.stimulus);
  return cycleTrial(netlist, options, (sim, differed) => {
    for (const batch of recording) {
      const rows = replay(sim, batch);
      for (const row of findWrongRows(sim, batch, rows)) {
        const { cycle, port, actual, expected } = differenceIn(netlist, batch, rows, row);
        differed(cycle, port, `cycle ${cycle}: "${port}" is ${actual}, but the model gives ${expected}`);
      }
    }
    return sim.cycles;
  });
}
