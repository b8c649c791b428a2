import { LaneEmitter } from "./lane-emitter.js";
import type { LogicGraph } from "./logic-graph.js";
import { ScalarEmitter } from "./scalar-emitter.js";
import { type Effect, rootsOf, schedule } from "./schedule.js";
import { simplify } from "./simplify.js";
import type { AssertionCheck, Unroller } from "./unroller.js";

export interface Program {
  /** None if it has nothing to do. */
  readonly module?: WebAssembly.Module;
  /** Its number of nodes, which is a fair measure of its time. */
  readonly size: number;
  readonly memoryBytes: number;
  readonly checks: readonly AssertionCheck[];
  readonly changesState: boolean;
}

export interface AssemblySettings {
  /** The words that each pass takes from the input rows and adds to the output rows. */
  readonly rowWords?: readonly [input: number, output: number];
  /** The output row is at the start of the scratch area. */
  readonly outputsToScratch?: boolean;
  readonly simplified?: boolean;
}

function simplifyEffects(given: LogicGraph, effects: readonly Effect[]): [LogicGraph, Effect[]] {
  const { graph, translate } = simplify(given, rootsOf(effects));
  return [graph, effects.map((effect) => ({ ...effect, value: translate(effect.value) }))];
}

/** Compiles what an unroller has been told to do. */
export function assemble(unroller: Unroller, settings: AssemblySettings = {}): Program {
  unroller.reportFailures();
  const { graph, effects, checks, map, changesState } = unroller;
  if (effects.length === 0) return { size: 0, memoryBytes: 0, checks, changesState };
  const [inputWords, outputWords] = settings.rowWords ?? [0, 0];
  const ordered = settings.simplified ? schedule(...simplifyEffects(graph, effects)) : schedule(graph, effects);
  const emitter = new (map.lanes === 1 ? ScalarEmitter : LaneEmitter)(ordered, {
    scratch: map.scratch + (settings.outputsToScratch ? 4 * outputWords : checks.length * map.bitBytes),
    stopFlags: map.failed,
    inputRowBytes: 4 * inputWords,
    outputRowBytes: 4 * outputWords,
  });
  const { bytes, memoryBytes } = emitter.emit(map.lanes > 1);
  return { module: new WebAssembly.Module(bytes), size: ordered.size, memoryBytes, checks, changesState };
}
