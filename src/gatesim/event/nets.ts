import { Cell, Pin } from "../../netlist/cells.js";
import type { NetDelays } from "../../netlist/delays.js";
import { HIGH, type Logic, LOW, type Net } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";
import { makeMemory } from "../wasm/memory.js";
import { type Image, imageOf } from "./image.js";
import { type Kernel, type KernelHost, startKernel } from "./kernel.js";
import { Flag, Header, Record, VALUES_AT } from "./layout.js";

/** The wheel has a slot for each picosecond, and no more than its delays need. 16 ns is beyond nearly every cell's. */
const [FEWEST_SLOTS, MOST_SLOTS] = [32, 1 << 14];

function countSlots({ rise, fall }: NetDelays): number {
  let slots = FEWEST_SLOTS;
  for (let net = 0; net < rise.length; net++)
    while (slots <= Math.max(rise[net], fall[net]) && slots < MOST_SLOTS) slots *= 2;
  return slots;
}

/** The nets' values and the changes that are on their way, as TypeScript sees the kernel's memory. */
export class Nets {
  readonly values: Uint8Array;
  readonly kernel: Kernel;
  private readonly image: Image;
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;
  private readonly slotCount: number;
  private readonly delays: NetDelays;

  /** Until `useDelays`, the gates are swept in the order of flow and take no time. */
  constructor(
    private readonly netlist: Netlist,
    delays: NetDelays,
    host: KernelHost,
  ) {
    this.delays = { rise: delays.rise.slice(), fall: delays.fall.slice() };
    const image = (this.image = imageOf(netlist));
    const slots = (this.slotCount = countSlots(delays));
    const memory = makeMemory(image.end + 9 * slots);
    this.bytes = new Uint8Array(memory.buffer);
    this.bytes.set(image.bytes);
    const words = (this.words = new Int32Array(memory.buffer));
    this.values = this.bytes.subarray(VALUES_AT, VALUES_AT + netlist.netLimit);
    words[Header.slots >> 2] = image.end;
    words[Header.slotBits >> 2] = image.end + 8 * slots;
    words[Header.slotMask >> 2] = slots - 1;
    for (let slot = image.end; slot < image.end + 8 * slots; slot += 8)
      words[slot >> 2] = words[(slot >> 2) + 1] = slot - Record.next;
    this.kernel = startKernel(memory, host);
  }

  get hasPendingChanges(): boolean {
    return this.words[Header.pendingCount >> 2] > 0;
  }

  get hasAwakeStorage(): boolean {
    return this.words[Header.storageEnd >> 2] !== this.words[Header.storage >> 2];
  }

  /** Gives a net its value at power-up. */
  start(net: Net, value: Logic): void {
    const record = this.recordOf(net);
    this.values[net] = this.bytes[record + Record.driven] = this.bytes[record + Record.heading] = value;
  }

  wakeEveryCell(): void {
    const { gateRecord, storageRecord } = this.image;
    for (let cell = 0; cell < gateRecord.length; cell++) {
      if (gateRecord[cell] !== 0) this.kernel.wakeGate(gateRecord[cell]);
      if (storageRecord[cell] === 0 || this.bytes[storageRecord[cell] + Record.isWaiting]) continue;
      this.bytes[storageRecord[cell] + Record.isWaiting] = 1;
      this.words[this.words[Header.storageEnd >> 2] >> 2] = storageRecord[cell];
      this.words[Header.storageEnd >> 2] += 4;
    }
  }

  /** Takes the values on the flip-flops' pins as those that have always been there, so that power-up makes no edge. */
  startFlipFlops(takeOldData: boolean): void {
    const { netlist, bytes, values } = this;
    for (const cell of netlist.cellsWhere((kind) => kind === Cell.flipFlop)) {
      const record = this.image.storageRecord[cell];
      bytes[record + Record.clockBefore] = values[netlist.inputOf(cell, Pin.clock)];
      bytes[record + Record.dataBefore] = values[netlist.inputOf(cell, Pin.data)];
      if (takeOldData) bytes[record + Record.flags] |= Flag.takesOldData;
    }
  }

  useDelays(transport: boolean): void {
    const { words } = this;
    const { rise, fall } = this.delays;
    for (let net = 0; net < rise.length; net++) {
      this.setDelays(net, fall[net], rise[net]);
      if (Math.max(rise[net], fall[net]) >= (transport ? 1 : this.slotCount)) this.setFlag(net, Flag.slow);
    }
    words[Header.levels >> 2] = 0;
  }

  /** For the changes that are sent from now on. They may not be longer than the net's delays were at first. */
  setDelays(net: Net, fall: number, rise: number): void {
    const at = (this.recordOf(net) + Record.delays) >> 2;
    this.words[at] = this.delays.fall[net] = fall;
    this.words[at + 1] = this.delays.rise[net] = rise;
  }

  delayOf(net: Net, value: Logic): number {
    const { rise, fall } = this.delays;
    return value === HIGH ? rise[net] : value === LOW ? fall[net] : Math.min(rise[net], fall[net]);
  }

  /** Turns the wheel, which must not pass any change. */
  moveBy(picoseconds: number): void {
    const { words, slotCount } = this;
    const step = picoseconds < slotCount ? picoseconds : picoseconds % slotCount;
    words[Header.nowSlot >> 2] = (words[Header.nowSlot >> 2] + step) & (slotCount - 1);
  }

  /** What a net's driver gives now, whether or not the net is forced. */
  driven(net: Net): Logic {
    return this.bytes[this.recordOf(net) + Record.driven];
  }

  /** What it will give, which for a flip-flop or a latch is its state. */
  heading(net: Net): Logic {
    return this.bytes[this.recordOf(net) + Record.heading];
  }

  schedule(net: Net, value: Logic): void {
    this.kernel.schedule(this.recordOf(net), value);
  }

  /** Changes what drives a net, now. */
  apply(net: Net, value: Logic): void {
    const record = this.recordOf(net);
    this.bytes[record + Record.driven] = value;
    if (this.values[net] !== value && (this.bytes[record + Record.flags] & Flag.forced) === 0)
      this.kernel.show(record, value);
  }

  force(net: Net, value: Logic | undefined): void {
    this.bytes[this.recordOf(net) + Record.flags] &= ~Flag.forced;
    if (value !== undefined) this.setFlag(net, Flag.forced);
    this.kernel.show(this.recordOf(net), value ?? this.driven(net));
  }

  setFlag(net: Net, flag: number): void {
    this.bytes[this.recordOf(net) + Record.flags] |= flag;
  }

  wakeGate(cell: number): void {
    this.kernel.wakeGate(this.image.gateRecord[cell]);
  }

  get hasChanges(): boolean {
    return this.words[Header.changesEnd >> 2] !== this.words[Header.changes >> 2];
  }

  /** The watched nets that have changed since `takeChanges` was last called. */
  peekChanges(): Int32Array {
    return this.words.subarray(this.words[Header.changes >> 2] >> 2, this.words[Header.changesEnd >> 2] >> 2);
  }

  takeChanges(): Int32Array {
    const { words, bytes } = this;
    const changes = this.peekChanges();
    words[Header.changesEnd >> 2] = words[Header.changes >> 2];
    for (let index = 0; index < changes.length; index++)
      bytes[this.recordOf(changes[index]) + Record.flags] &= ~Flag.reported;
    return changes;
  }

  private recordOf(net: Net): number {
    return this.image.records + net * Record.size;
  }
}
