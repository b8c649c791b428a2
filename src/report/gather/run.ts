import type { Finding } from "../../gatesim/findings.js";
import { outputLayout } from "../../gatesim/rows.js";
import type { Simulator } from "../../gatesim/simulator.js";
import { plural, SimulationError } from "../../netlist/errors.js";
import { hasChannels } from "../../netlist/handshakes/channels.js";
import { measure, type Meter } from "../../testing/meter.js";
import { takesStreams } from "../../testing/streams/stimulus.js";
import { ToggleWatcher } from "../../testing/toggles.js";
import type { Mark, RunData } from "../data.js";
import type { GatheredCircuit } from "./circuit.js";
import type { Activity } from "./cost.js";
import { type RunPlan, type Trial, trialFor, type TrialListener } from "./trials.js";
import { WaveRecorder } from "./wave-recorder.js";

const MOST_MARKS_OF_A_KIND = 500;

function unknownOutputs(sim: Simulator): string[] {
  const port = outputLayout(sim.netlist).fields.find((field) => sim.bits(field.port.name).includes("x"))?.port;
  return port ? [`the output "${port.name}" is still X at the end. ${sim.explain(port)}`] : [];
}

/** One run, with everything that a page shows of it. */
class Observation implements TrialListener {
  readonly recorder: WaveRecorder;
  private readonly toggles: ToggleWatcher;
  private readonly marks: Record<Mark["kind"], Mark[]> = { violation: [], mismatch: [], hazard: [] };
  private sim!: Simulator;
  private meter: Meter | undefined;
  private resetEnd: number = 0;
  private violations: number = 0;

  constructor(
    private readonly circuit: GatheredCircuit,
    private readonly plan: RunPlan,
    wanted: number,
  ) {
    this.recorder = new WaveRecorder(circuit.netlist.netLimit, wanted);
    this.toggles = new ToggleWatcher(circuit.netlist);
  }

  prepare(sim: Simulator): void {
    this.plan.prepare((this.sim = sim));
    sim.core.watch(this.recorder);
    sim.core.watch(this.toggles);
  }

  started(sim: Simulator): void {
    [this.meter, this.resetEnd] = [measure(sim), sim.time];
  }

  violated(violation: Finding): void {
    this.violations++;
    // An assertion is about the values before the clock's edge.
    const isAtEdge = violation.kind === "assertion" && this.sim.core.clocks.running.length > 0;
    this.found("violation", { ...violation, time: Math.max(0, violation.time - Number(isAtEdge)) });
  }

  differed(time: number, name: string, message: string): void {
    this.found("mismatch", { time, name, problem: message });
  }

  run(trial: Trial): { run: RunData; activity: Activity } {
    const { netlist } = this.circuit;
    let counts: ReturnType<Trial>;
    let hasThrown = false;
    try {
      counts = trial(this);
    } catch (error) {
      // What led up to an oscillation is well worth seeing.
      if (!(error instanceof SimulationError) || !this.sim) throw error;
      this.violations++;
      hasThrown = true;
      this.found("violation", { time: this.sim.time, name: "", problem: error.problem, location: error.location });
      counts = { cycles: this.sim.cycles, compared: 0, mismatches: this.marks.mismatch.length };
    }
    const { sim } = this;
    // With channels, a hazard is a violation already.
    if (!hasChannels(netlist)) for (const hazard of sim.hazards) this.found("hazard", hazard);
    const isCutShort = hasThrown || (takesStreams(netlist) && this.violations > 0);
    const run = {
      summary: `${plural(counts.cycles, takesStreams(netlist) ? "step" : "cycle")} on the ${sim.engine} engine${isCutShort ? ", cut short" : ""}`,
      engine: sim.engine,
      ...counts,
      period: takesStreams(netlist) && sim.core.clocks.running.length === 0 ? null : sim.period,
      resetEnd: this.resetEnd,
      end: sim.time,
      violations: this.violations,
      hazards: hasChannels(netlist) ? 0 : sim.hazards.length,
      warnings: hasThrown || takesStreams(netlist) ? [] : unknownOutputs(sim),
      marks: Object.values(this.marks)
        .flat()
        .sort((a, b) => a.time - b.time),
      waves: this.recorder.waves(sim.time),
    };
    return { run, activity: { toggles: this.toggles, modules: this.meter?.modules() } };
  }

  private found(kind: Mark["kind"], finding: Pick<Finding, "time" | "name" | "problem" | "location">): void {
    const { time, name, problem, location } = finding;
    if (this.marks[kind].length < MOST_MARKS_OF_A_KIND)
      this.marks[kind].push({ kind, time, name, message: problem, place: this.circuit.placeOf(location) });
  }
}

/** If the first failure comes after the page has run out of room, the run is made again to keep that part. */
export function gatherRun(circuit: GatheredCircuit, plan: RunPlan): { run: RunData; activity: Activity } {
  const trial = trialFor(circuit.netlist, plan);
  const first = new Observation(circuit, plan, 0);
  const result = first.run(trial);
  const failure = result.run.marks.find(({ kind }) => kind !== "hazard");
  if (!failure || failure.time < first.recorder.stoppedAt) return result;
  return new Observation(circuit, plan, failure.time + (result.run.period ?? 0)).run(trial);
}
