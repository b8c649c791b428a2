import type { Bit } from "../../dsl/bits.js";
import { checkOptions, designError } from "../../dsl/caller.js";
import { type Channel, channel } from "../../dsl/channels.js";
import { shapeOf } from "../../dsl/combine.js";
import { instance } from "../../dsl/instance.js";
import { defineModule, input, output } from "../../dsl/module.js";
import { assignValue, bitOf, netsFor, type Source, type Value, WIRING } from "../../dsl/value.js";
import type { PartKind } from "../../gatesim/handshakes/parts.js";
import { checkInput } from "./checks.js";
import { compute } from "./compute.js";
import { fork } from "./forks.js";
import { channelFor, inputFor, outputFor } from "./part.js";
import { selectInput, selectOutput } from "./selects.js";
import { initialToken } from "./sequences.js";
import { latchStage } from "./stages.js";

/** The options of `iterate`. Each function is called once, to build its gates. */
export interface IterateOptions<V extends Value> {
  /** Whether the data is finished. It is asked before each step, so a token may take none. */
  readonly until: (data: V) => Bit;
  /** The data for the next time round. */
  readonly step: (data: V) => NoInfer<Source<V>>;
}

/** The loop's handshakes. It shows the `current` data, and its parent answers with `isDone` and `next`. */
function placeLoop(name: string, from: Channel<Value>): { out: Channel; current: Value; isDone: Bit; next: Value } {
  const shape = shapeOf(from.data);
  const ports = {
    in: inputFor(from.data),
    isDone: input(1),
    next: input(shape),
    current: output(shape),
    out: outputFor(from.data),
  };
  const Loop = defineModule("Iterate" satisfies PartKind, ports, (io) => {
    // The data goes round one ring. A second carries one bit, which keeps the next token out until this one is done.
    const again = channelFor("again", io.in.data);
    const wasDone = channel("wasDone", 1);
    const held = latchStage("held", selectInput("entry", wasDone, [again, io.in]));
    assignValue(io.current, held.data);
    const [work, status] = fork("split", held);
    const [unfinished, finished] = selectOutput("exit", work, io.isDone);
    io.out.assign(finished);
    again.assign(latchStage("back", compute("step", unfinished, io.next)));
    wasDone.assign(initialToken("idle", latchStage("status", compute("verdict", status, io.isDone)), 1));
  });
  return instance(name, Loop, { in: from });
}

/** A while loop: replaces each token's data by `step` of it `until` it is finished, and sends that on. It holds one token at a time. */
export function iterate<V extends Value>(name: string, input: Channel<V>, options: IterateOptions<V>): Channel<V> {
  checkInput(name, input, "fourPhase");
  checkOptions(options ?? {}, ["until", "step"]);
  for (const key of ["until", "step"] as const)
    if (typeof options?.[key] !== "function")
      throw designError(
        `"${name}" needs a function of the data for ${key}`,
        "Write { until: (data) => ..., step: (data) => ... }.",
      );
  if (input.data === undefined)
    throw designError(`"${name}" has nothing to work on, since "${input.name}" carries no data`);
  // The functions run out here, so that they may read this module's signals too.
  const loop = placeLoop(name, input);
  const [isDone, next] = [options.until(loop.current as V), options.step(loop.current as V)];
  bitOf(isDone, `until of "${name}"`);
  netsFor(input.data[WIRING].layout, next, `the step of "${name}"`);
  loop.isDone.assign(isDone);
  assignValue(loop.next, next);
  return loop.out as Channel<V>;
}
