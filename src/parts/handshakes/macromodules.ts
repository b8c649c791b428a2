// Those of SCALP's macromodules that are made of the simpler ones (Endecott, 1996, Table 6.1).
import type { Bundle } from "../../dsl/aggregates.js";
import type { Bit } from "../../dsl/bits.js";
import { checkOptions } from "../../dsl/caller.js";
import type { Channel } from "../../dsl/channels.js";
import { cast, constant, shapeOf } from "../../dsl/combine.js";
import { bitOf, type Value } from "../../dsl/value.js";
import type { PartKind } from "../../gatesim/handshakes/parts.js";
import { checkInput } from "./checks.js";
import { compute, discard } from "./compute.js";
import { join } from "./forks.js";
import { merge } from "./merges.js";
import { bundleOf, type Data, placeInLine, placePart } from "./part.js";
import { selectOutput } from "./selects.js";
import { sequence } from "./sequences.js";
import { decouple } from "./waits.js";

/** The options of `conditional`. */
export interface ConditionalOptions {
  /** The input's acknowledge may fall before the output's has. The default is true. */
  readonly decoupled?: boolean;
}

function placeWithCondition<V extends Data>(
  name: string,
  kind: PartKind,
  input: Channel<V>,
  condition: Bit,
  body: (input: Channel<V>, condition: Bit) => Channel<V>,
): Channel<V> {
  checkInput(name, input, "fourPhase");
  bitOf(condition, `the condition of "${name}"`);
  const spec = { kind, inputs: [input], outputs: [input.data] };
  return placePart(name, spec, { condition }, ([from], [to], extras) => to.assign(body(from, extras.condition)))[0];
}

/** Sends on the tokens for which `condition` holds, and drops the others. */
export function conditional<V extends Data>(
  name: string,
  input: Channel<V>,
  condition: Bit,
  options: ConditionalOptions = {},
): Channel<V> {
  checkOptions(options, ["decoupled"]);
  return placeWithCondition(name, "Conditional", input, condition, (from, holds) => {
    const [dropped, kept] = selectOutput("choose", from, holds);
    discard(dropped);
    return options.decoupled === false ? kept : decouple("decouple", kept);
  });
}

/** The data stays on the input's own wires, so only the handshakes need merging. */
function repeated<V extends Data>(
  input: Channel<V>,
  second: (turn: Channel<undefined>) => Channel<undefined>,
): Channel<V> {
  const turns = sequence("turns", compute("bare", input));
  const both = merge("merge", [turns[0], second(turns[1])]);
  return (input.data ? compute("repeated", both, input.data) : both) as Channel<V>;
}

/** Sends each token on two times. */
export function twice<V extends Data>(name: string, input: Channel<V>): Channel<V> {
  return placeInLine(name, "Twice", input, (from, to) => to.assign(repeated(from, (turn) => turn)));
}

/** Sends each token on, and again if `again` holds. */
export function onceOrTwice<V extends Data>(name: string, input: Channel<V>, again: Bit): Channel<V> {
  return placeWithCondition(name, "OnceOrTwice", input, again, (from, holds) =>
    repeated(from, (turn) => conditional("again", turn, holds, { decoupled: false })),
  );
}

/** A join for the tokens of `first` for which `condition` holds. The others go on alone, with zeros for `second`. */
export function conditionalJoin<First extends Value, Second extends Value>(
  name: string,
  first: Channel<First>,
  second: Channel<Second>,
  condition: Bit,
): Channel<Bundle<{ first: First; second: Second }>> {
  for (const each of [first, second]) checkInput(name, each, "fourPhase");
  bitOf(condition, `the condition of "${name}"`);
  const paired = (...values: Data[]): Value => bundleOf(["first", "second"], values)!;
  const spec = {
    kind: "ConditionalJoin" as const,
    inputs: [first, second] as Channel[],
    outputs: [paired(first.data, second.data)],
  };
  const [output] = placePart(name, spec, { condition }, ([leader, follower], [to], extras) => {
    const [alone, together] = selectOutput("choose", leader, extras.condition);
    const zeros = follower.data && cast(shapeOf(follower.data), constant(shapeOf(follower.data).width, 0));
    const both = join("join", { first: together, second: follower }) as Channel<Value>;
    to.assign(merge("merge", [compute("padded", alone, paired(alone.data, zeros)), both]));
  });
  return output as Channel<Bundle<{ first: First; second: Second }>>;
}
