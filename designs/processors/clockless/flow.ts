// Ways of waiting that both clockless processors use.
import { type Bit, cell, type Channel, channel, mayGlitch, type Time, type UInt, type Value } from "latchwork";
import { compute, decouple, fifo, fork, join, merge, selectOutput, waitUntil } from "latchwork/parts";

export interface Queue<V extends Value | undefined> {
  readonly out: Channel<V>;
  /** High while a token that came now would be taken at once. With a depth of 1, the queue is then empty. */
  readonly hasRoom: Bit;
}

/** A FIFO whose sender can finish its handshake even when it has filled the last place. */
export function queue<V extends Value | undefined>(name: string, input: Channel<V>, depth: number): Queue<V> {
  const offered = decouple(`${name}Entry`, input);
  return { out: fifo(name, offered, { depth }), hasRoom: cell.nor(offered.ack, input.ack) };
}

/** A channel, and the condition on the leader's data under which a token is taken from it. */
export type Wanted = readonly [source: Channel, isNeeded?: Bit];

/**
 * Joins each token of `leader` with one from every source that it needs, whose data then holds until the acknowledge. The
 * data of the others may change at any time, so it must be masked.
 */
export function withNeeded(name: string, leader: Channel, sources: readonly Wanted[]): Channel<undefined> {
  const turns = fork(`${name}Turns`, compute(`${name}Leader`, leader), sources.length);
  const ready = sources.map(([source, isNeeded], at) => {
    const [skipped, turn] = isNeeded ? selectOutput(`${name}Needs${at}`, turns[at], isNeeded) : [undefined, turns[at]];
    const taken = join(`${name}Takes${at}`, { turn, source: compute(`${name}Source${at}`, source) });
    return [`ready${at}`, skipped ? merge(`${name}Has${at}`, [skipped, taken]) : taken] as const;
  });
  return join(name, Object.fromEntries(ready));
}

/** The same tokens later, without their data, which holds as long as ever. */
export function postponed(name: string, input: Channel, delay: Time): Channel<undefined> {
  const later = channel(name);
  later.req.assign(cell.delayLine(input.req, { rise: delay, fall: "100ps" }));
  input.ack.assign(later.ack);
  return later;
}

/** Covers the one gate between a token's data and the conditions. */
const CONDITION_DELAY = "200ps";

/** Holds each token while any bit of `wanted`, which is worked out from its data, meets a bit of `busy`. */
export function waitUntilFree(name: string, input: Channel, wanted: UInt, busy: UInt): Channel<undefined> {
  const asked = compute(`${name}Wanted`, input, wanted);
  const settled = postponed(`${name}Settled`, asked, CONDITION_DELAY);
  return waitUntil(name, settled, mayGlitch(`${name}Clear`, cell.nand(asked.data, busy)).bits());
}
