import {
  type Bit,
  type Bundle,
  bundle,
  type Channel,
  channelInput,
  channelOutput,
  defineModule,
  type Module,
  output,
  type Port,
  type UInt,
  unsigned,
} from "latchwork";
import {
  compute,
  conditional,
  discard,
  fifo,
  join,
  selectOutput,
  sequence,
  variable,
  waitUntil,
} from "latchwork/parts";
import { queue } from "../../clockless/flow.js";
import { word } from "../../clockless/host.js";
import { type Executor, EXECUTORS, NO_UNIT, UNIT_BITS } from "./signals.js";

/** `consumer` is the unit to forward to, or `NO_UNIT`. That comes before any overwrite. */
export type Order = Bundle<{ consumer: UInt; overwrites: Bit }>;

const ORDERS_WAITING = 2;

type ForwardingPorts = {
  orders: Port<"input", Channel<Order>>;
  results: Port<"input", Channel<UInt>>;
  value: Port<"output", UInt>;
} & Record<Executor, Port<"output", Channel<undefined>>>;

/**
 * Holds a unit's last result, and obeys orders in the order of issue. An overwrite is pending until the next result has come, so a
 * forward behind it waits for that. A token to a unit says that `value` is its operand, and it stays so until the acknowledge.
 */
export function ForwardingRegister(): Module<ForwardingPorts> {
  const ports = {
    orders: channelInput(bundle({ consumer: unsigned<number>(UNIT_BITS), overwrites: 1 })),
    results: channelInput(word),
    value: output(word),
    ...Object.fromEntries(EXECUTORS.map((name) => [name, channelOutput()])),
  } as ForwardingPorts;
  return defineModule("ForwardingRegister", ports, (io) => {
    const order = fifo("queue", io.orders, { depth: ORDERS_WAITING });
    const { consumer, overwrites } = order.data;
    const [forwarding, overwriting] = sequence("steps", compute("turn", order), 2, { overlap: true });
    const pending = queue("pending", conditional("overwrites", overwriting, overwrites, { decoupled: false }), 1);
    const ways = selectOutput("consumer", forwarding, consumer, NO_UNIT + 1);
    discard(ways.pop()!);
    ways.forEach((way, unit) => io[EXECUTORS[unit]].assign(waitUntil(`valid${unit}`, way, [pending.hasRoom])));
    const admitted = join("admitted", { turn: pending.out, result: io.results });
    io.value.assign(variable("held", compute("result", admitted, admitted.data.result)));
  });
}
