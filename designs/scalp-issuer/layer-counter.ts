import {
  cell,
  channelInput,
  concat,
  defineModule,
  input,
  type Module,
  output,
  type Port,
  type Channel,
  type UInt,
  wire,
} from "latchwork";
import { anyOf } from "latchwork/parts";

export const LAYERS = ["A", "B", "C"] as const;

export type CounterPorts = {
  column: Port<"input", Channel<undefined>>;
  /** Every cell that may take this column's chunk. */
  takers: Port<"input", UInt>;
  /** By layer: its chunk is on show; the inverse of that; and it has been taken, so the column is at the next layer. */
  shown: Port<"output", UInt<3>>;
  hidden: Port<"output", UInt<3>>;
  gone: Port<"output", UInt<3>>;
};

export const counterPorts = (takers: number): CounterPorts => ({
  column: channelInput(),
  takers: input(takers),
  shown: output(3),
  hidden: output(3),
  gone: output(3),
});

/**
 * A column's modulo-3 counter, in two halves. `gone` steps as soon as the chunk is taken, while it is still on show, so
 * that a cell's reason to pass never lapses. `layer` steps only when the request has fallen.
 */
export const LayerCounter = (takers: number): Module<CounterPorts> =>
  defineModule("LayerCounter", counterPorts(takers), (io) => {
    const taken = anyOf(io.takers.bits()).named("taken");
    const over = cell.nor(io.column.req, taken, { name: "over" });
    const layer = wire("layer", 3);
    const notGone = cell.not(io.gone);
    io.shown.assign(cell.and(layer, io.column.req.repeat(3)));
    io.hidden.assign(cell.not(io.shown));
    const each = (make: (at: number, before: number, after: number) => UInt<1>): UInt<3> =>
      concat(make(2, 1, 0), make(1, 0, 2), make(0, 2, 1));
    io.gone.assign(
      each((at, _, after) =>
        cell.cElement(notGone.bit(after), { rise: [io.shown.bit(at), taken], reset: at === 2 ? 1 : 0 }),
      ),
    );
    layer.assign(
      each((at, before) =>
        cell.cElement(notGone.bit(at), { rise: [io.gone.bit(before), over], reset: at === 0 ? 1 : 0 }),
      ),
    );
    io.column.ack.assign(cell.nor(layer.bit(0), layer.bit(1), layer.bit(2)));
  });
