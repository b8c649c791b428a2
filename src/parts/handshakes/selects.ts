import type { Bit, UInt } from "../../dsl/bits.js";
import { designError } from "../../dsl/caller.js";
import { cell } from "../../dsl/cells.js";
import { type Channel, channel, matchedDelay } from "../../dsl/channels.js";
import { concat } from "../../dsl/combine.js";
import { instance } from "../../dsl/instance.js";
import { defineModule, input, output } from "../../dsl/module.js";
import { netsOf } from "../../dsl/value.js";
import { wire } from "../../dsl/wires.js";
import { plural } from "../../netlist/errors.js";
import { bitsFor } from "../../netlist/integers.js";
import { checkChannels, checkCount, checkInput } from "./checks.js";
import { compute } from "./compute.js";
import { join } from "./forks.js";
import { merge } from "./merges.js";
import { type Channels, type Data, offer, placePart } from "./part.js";
import { allOf, anyOf } from "./trees.js";

/** Raises the request whose condition holds. Once `idle` has fallen, the conditions may change. */
export function steerRequest(name: string, request: Bit, conditions: readonly Bit[]): { requests: Bit[]; idle: Bit } {
  const idle = wire(name, 1);
  const requests = conditions.map((condition) => cell.cElement(request, { rise: [condition, idle], reset: 0 }));
  idle.assign(requests.length === 2 ? cell.nor(requests[0], requests[1]) : cell.not(anyOf(requests)));
  return { requests, idle };
}

const steerPorts = { request: input(1), condition: input(1), whenZero: output(1), whenOne: output(1) };

/**
 * Sends a request one way or the other, without acknowledges. Its condition must hold from one gate before the
 * request, which static timing checks, until two gates after, which it does not.
 */
export function steer(name: string, request: Bit, condition: Bit): [whenZero: Bit, whenOne: Bit] {
  const Steer = defineModule("Steer", steerPorts, (io) => {
    const [whenZero, whenOne] = steerRequest("idle", io.request, [io.condition.not(), io.condition]).requests;
    io.whenZero.assign(whenZero);
    io.whenOne.assign(whenOne);
  });
  const { whenZero, whenOne } = instance(name, Steer, { request, condition });
  return [whenZero, whenOne];
}

function checkIndex(name: string, index: UInt, count: number): void {
  const { length } = netsOf(index, `the index of "${name}"`);
  if (length !== bitsFor(count))
    throw designError(
      `"${name}" chooses among ${count}, so its index needs ${plural(bitsFor(count), "bit")}, not ${length}`,
    );
}

/** Sends each token to the output that `index` names, which is worked out from its data. Past the last, it sticks. */
export function selectOutput<V extends Data, Count extends number = 2>(
  name: string,
  from: Channel<V>,
  index: UInt,
  count: Count = 2 as Count,
): Channels<V, Count> {
  checkInput(name, from, "fourPhase");
  checkIndex(name, index, checkCount(count, 2, "the number of outputs"));
  const spec = { kind: "SelectOutput" as const, inputs: [from], outputs: new Array<V>(count).fill(from.data) };
  return placePart(name, spec, { index }, ([inner], to, extras) => {
    const choice = channel("choice", count);
    const chosen = concat(...to.map((_, each) => extras.index.eq(each)).reverse());
    offer(choice, matchedDelay(inner.req), chosen);
    const { requests, idle } = steerRequest("idle", choice.req, choice.data.bits());
    to.forEach((each, at) => offer(each, requests[at], inner.data));
    choice.ack.assign(allOf([cell.not(idle), anyOf(to.map(({ ack }) => ack))]));
    inner.ack.assign(choice.ack);
  }) as Channels<V, Count>;
}

/** For each token of `control`, takes one from the input that it names: the first for 0. The others wait. */
export function selectInput<V extends Data>(
  name: string,
  control: Channel<UInt>,
  inputs: readonly Channel<V>[],
): Channel<V> {
  checkChannels(name, inputs);
  checkInput(name, control, "fourPhase");
  checkIndex(name, control.data, inputs.length);
  const spec = { kind: "SelectInput" as const, inputs: [...inputs, control] as Channel[], outputs: [inputs[0].data] };
  return placePart(name, spec, {}, (from, [to]) => {
    const index = from.pop() as Channel<UInt>;
    const turns = selectOutput("turn", compute("wanted", index), index.data, from.length);
    const taken = from.map((token, at) => {
      const both: Channel = join(`take${at}`, { token, turn: turns[at] });
      return token.data ? compute(`taken${at}`, both, (both.data as unknown as { token: NonNullable<V> }).token) : both;
    });
    to.assign(merge("merge", taken) as Channel<V>);
  })[0];
}
