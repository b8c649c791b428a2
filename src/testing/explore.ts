import { VcdWriter } from "../formats/vcd/writer.js";
import { Explorer } from "../gatesim/explore/explorer.js";
import type { Flaw } from "../gatesim/explore/flaws.js";
import { GateModel } from "../gatesim/explore/gate-model.js";
import type { HostValue } from "../gatesim/host-values.js";
import { UNIT_DELAY } from "../netlist/delays.js";
import { formatProblem, LatchworkError, listSome, plural, showHostValue, withCommas } from "../netlist/errors.js";
import { portChannels } from "../netlist/handshakes/channels.js";
import { HIGH, type Net } from "../netlist/logic.js";
import { findSignal, netPath } from "../netlist/names.js";
import type { Netlist } from "../netlist/netlist.js";
import { refuseUnknownOptions } from "../netlist/spelling.js";
import { clockPorts } from "../netlist/waveform.js";
import { saveFailureWaveform } from "./failure-waveform.js";
import { type Circuit, netlistOf, resetIfItCan, simulate } from "./simulate.js";

/** For `explore` and `toBeSpeedIndependent`. */
export interface ExploreOptions {
  /** The most states to look at. Reaching it is never a pass. The default is 1,000,000. */
  readonly maxStates?: number;
  /** Groups of input channels that take turns, as those of a merge must. */
  readonly exclusive?: readonly (readonly string[])[];
  /** A timing assumption: signals whose gates fire before anything else can. */
  readonly instant?: readonly string[];
  /** Values for plain inputs, which do not change. The default is 0. */
  readonly inputs?: Readonly<Record<string, HostValue>>;
  /** Where to save the failing sequence, a step every 100 ps. */
  readonly vcd?: string;
  /** @internal Called now and then with the number of states found so far. */
  readonly onProgress?: (states: number) => void;
}

/** What `explore` found. */
export interface Exploration {
  /** The top module's. */
  readonly name: string;
  /** Every state was looked at, and none is flawed. */
  readonly passed: boolean;
  /** How many states were looked at. */
  readonly states: number;
  /** The search stopped at `maxStates`. */
  readonly reachedLimit: boolean;
  /** With a sequence that leads to it, such as `["in_req+", "full+"]`. In a small search, that is one of the shortest. */
  readonly failure: (Flaw & { readonly steps: readonly string[]; readonly vcd?: string }) | null;
  /** The outputs that never request. */
  readonly silent: readonly string[];
  /** All of the above, for people. */
  readonly message: string;
}

export const MOST_STATES = 1_000_000;
/** A Map holds no more. */
const STATE_CEILING = 16_000_000;
const STEPS_SHOWN = 40;

function checkLists({ exclusive = [], instant = [], maxStates = MOST_STATES }: ExploreOptions): void {
  if (!Number.isInteger(maxStates) || maxStates < 1 || maxStates > STATE_CEILING)
    throw new LatchworkError(
      `maxStates is a whole number from 1 to ${withCommas(STATE_CEILING)}, not ${showHostValue(maxStates)}`,
    );
  if (!Array.isArray(exclusive) || !exclusive.every(Array.isArray))
    throw new LatchworkError("exclusive takes groups of channels", 'Write [["a", "b"]].');
  if (!Array.isArray(instant)) throw new LatchworkError("instant takes a list of signals", 'Write ["stage.free"].');
}

/** The net that was fired is the one that is not a consequence: a slow gate's, or else an input. */
function describeSteps(model: GateModel, path: readonly Uint8Array[]): string[] {
  const { netlist } = model;
  const movers: Net[] = [
    ...model.slow,
    ...netlist.portSignals.flatMap(({ role, nets }) => (role === "input" ? nets : [])),
  ];
  return path.slice(1).map((state, step) => {
    const net = movers.find((each) => state[each] !== path[step][each])!;
    return `${netPath(netlist, net)}${state[net] === HIGH ? "+" : "-"}`;
  });
}

function writePath(netlist: Netlist, file: string, path: readonly Uint8Array[]): void {
  const writer = new VcdWriter(netlist, { file }, UNIT_DELAY);
  path.forEach((state, step) => writer.sample(step * UNIT_DELAY, writer.nets, state));
  writer.close(path.length * UNIT_DELAY);
}

/**
 * Tries every order in which a clockless circuit's control gates can fire, between surroundings that keep to the
 * protocol at any speed. It looks for hazards, handshakes out of order, data that is not held, and deadlock.
 */
export function explore(circuit: Circuit, options: ExploreOptions = {}): Exploration {
  const { onProgress, ...given } = options;
  refuseUnknownOptions(given, ["maxStates", "exclusive", "instant", "inputs", "vcd"]);
  checkLists(options);
  const { maxStates = MOST_STATES, exclusive = [], instant = [], inputs = {}, vcd } = options;
  const netlist = netlistOf(circuit, "explore()");
  const { name } = netlist;
  const clock = clockPorts(netlist).at(0);
  if (clock || portChannels(netlist).length === 0)
    throw new LatchworkError(
      `${name} ${clock ? `has the clock "${clock.name}"` : "has no channel among its ports"}, so it cannot be explored`,
      "Its surroundings must be handshakes: use channelInput() and channelOutput().",
      netlist.scopes[0].source,
    );
  // What the reset leaves unknown is found again below, with its place in the search.
  const sim = simulate(netlist, { onViolation: () => undefined });
  const groups = exclusive.map((group) => group.map((each) => sim.core.bench!.port(each, "input")));
  const model = new GateModel(netlist, new Set(instant.flatMap((path) => findSignal(netlist, path).nets)));
  sim.set(inputs);
  sim.settle();
  const first = model.stateFrom(resetIfItCan(sim).core.read([]));
  const outcome = new Explorer(model, groups).run(first, maxStates, onProgress);
  const { states, isComplete, flaw, path, isRoundabout, silent } = outcome;
  const result = { name, passed: isComplete && !flaw, states, reachedLimit: !isComplete, silent };
  if (!flaw) {
    const message = isComplete
      ? `${name} has no hazard or deadlock in any of its ${plural(states, "state")}${instant.length > 0 ? `, if ${listSome(instant)} ${instant.length === 1 ? "takes" : "take"} no time` : ""}${silent.length > 0 ? `; no token ever crosses ${listSome(silent)}` : ""}\n  That data comes before its request is not checked here, but by timing and toMeetTiming().`
      : `${name} has more than ${plural(states, "state")}, so the search is not complete\n  Explore it with narrower data or fewer stages, or raise the limit.`;
    return { ...result, failure: null, message };
  }
  const steps = describeSteps(model, path);
  const saved = vcd === undefined ? undefined : saveFailureWaveform(vcd, () => writePath(netlist, vcd, path));
  const shown = `${steps.length > STEPS_SHOWN ? "... " : ""}${steps.slice(-STEPS_SHOWN).join(" ")}`;
  const message = [
    formatProblem(`${flaw.kind === "unknown" ? "" : `${flaw.kind}: `}${flaw.problem}`, undefined, flaw.location),
    ...(steps.length > 0
      ? [
          `  ${isRoundabout ? "One" : "The shortest"} way there from the reset, in ${plural(steps.length, "step")}: ${shown}`,
        ]
      : []),
    ...(saved ? [`  ${saved.note}`] : []),
  ].join("\n");
  return { ...result, failure: { ...flaw, steps, vcd: saved?.vcd }, message };
}
