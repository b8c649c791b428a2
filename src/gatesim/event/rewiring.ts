import { Cell } from "../../netlist/cells.js";
import type { NetDelays } from "../../netlist/delays.js";
import { resized } from "../../netlist/int-list.js";
import { type Net, UNKNOWN } from "../../netlist/logic.js";
import { Netlist } from "../../netlist/netlist.js";

interface Line {
  readonly input: Net;
  readonly output: Net;
  readonly owner: number;
}

/** Adds delay lines to a netlist. Unlike a pass, it keeps the number of every net and cell, which the rest of a run uses. */
export class Rewiring {
  private readonly inputs: Int32Array;
  private readonly outputs: Int32Array;
  private readonly lines: Line[] = [];
  private readonly rise: number[];
  private readonly fall: number[];

  constructor(
    private readonly netlist: Netlist,
    delays: NetDelays,
  ) {
    this.inputs = netlist.cells.inputs.slice();
    this.outputs = netlist.cells.outputs.slice();
    this.rise = Array.from(delays.rise);
    this.fall = Array.from(delays.fall);
  }

  setDelay(net: Net, fall: number, rise: number): void {
    [this.fall[net], this.rise[net]] = [fall, rise];
  }

  /** A new net that follows `net`. `owner` is the cell whose place the line shares. */
  delayed(net: Net, fall: number, rise: number, owner: number): Net {
    const output = this.rise.length;
    this.setDelay(output, fall, rise);
    this.lines.push({ input: net, output, owner });
    return output;
  }

  /** Makes some cells read another net in place of one. */
  redirect(cells: readonly number[], from: Net, to: Net): void {
    const { inputStart } = this.netlist.cells;
    for (const cell of cells)
      for (let pin = inputStart[cell]; pin < inputStart[cell + 1]; pin++)
        if (this.inputs[pin] === from) this.inputs[pin] = to;
  }

  redirectAll(replacements: ReadonlyMap<Net, Net>): void {
    this.inputs.forEach((net, pin) => (this.inputs[pin] = replacements.get(net) ?? net));
  }

  /** Puts a line between a cell and its output, and gives the line's number as a cell. The cell itself then takes no time. */
  detach(cell: number): number {
    const slot = this.netlist.cells.outputStart[cell];
    const output = this.outputs[slot];
    this.setDelay((this.outputs[slot] = this.rise.length), 0, 0);
    return this.netlist.cellCount + this.lines.push({ input: this.outputs[slot], output, owner: cell }) - 1;
  }

  finish(): { netlist: Netlist; delays: NetDelays } {
    const { netlist, lines, rise, fall } = this;
    const { cells } = netlist;
    const delays = { rise: Float64Array.from(rise), fall: Float64Array.from(fall) };
    if (lines.length === 0) return { netlist, delays };
    const extend = <T extends Uint8Array | Int32Array>(own: T, entry: (line: Line, index: number) => number): T => {
      const all = resized(own, own.length + lines.length);
      all.set(lines.map(entry), own.length);
      return all;
    };
    const extended = {
      kind: extend(cells.kind, () => Cell.delayLine),
      flags: extend(cells.flags, () => 0),
      initial: extend(cells.initial, () => UNKNOWN),
      scope: extend(cells.scope, ({ owner }) => cells.scope[owner]),
      ordinal: extend(cells.ordinal, (_, index) => netlist.cellCount + index),
      inputStart: extend(cells.inputStart, (_, index) => cells.inputs.length + index + 1),
      inputs: extend(this.inputs, ({ input }) => input),
      outputStart: extend(cells.outputStart, (_, index) => cells.outputs.length + index + 1),
      outputs: extend(this.outputs, ({ output }) => output),
      source: [...cells.source, ...lines.map(({ owner }) => cells.source[owner])],
      details: [...cells.details, ...lines.map(() => undefined)],
    };
    return { netlist: new Netlist(rise.length, extended, netlist.scopes, netlist.signals, []), delays };
  }
}
