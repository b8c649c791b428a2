import type { DumpSignal, Variable } from "./declarations.js";
import { type DumpValue, type Moment, VcdReader } from "./reader.js";

/** The size of a dump. */
export interface WaveInfo {
  /** Declared variables, counting each name of one that has several. */
  readonly signals: number;
  /** Value-change records. */
  readonly changes: number;
  /** The last timestamp, in picoseconds. */
  readonly endTime: number;
  /** The length of a tick, in picoseconds. */
  readonly timescale: number;
}

export const femtosecondsToPicoseconds = (femtoseconds: bigint): number =>
  Number(femtoseconds / 1000n) + Number(femtoseconds % 1000n) / 1000;

/** Reads a VCD file to its end, and counts what it holds. It rejects if the file is damaged. */
export async function readWaveInfo(file: string): Promise<WaveInfo> {
  const reader = new VcdReader(file);
  let [changes, endTime] = [0, 0n];
  for await (const moments of reader.batches()) {
    for (const moment of moments) changes += moment.changes.length;
    endTime = moments.at(-1)?.time ?? endTime;
  }
  const { count, tick } = reader.declarations;
  return {
    signals: count,
    changes,
    endTime: femtosecondsToPicoseconds(endTime),
    timescale: femtosecondsToPicoseconds(tick),
  };
}

/** Steps through a dump, holding the value of every variable. One that has had no record yet is X. */
export class Playback {
  /** The line of the last timestamp played. */
  line: number = 0;
  private readonly values: (DumpValue | undefined)[] = [];
  private batch: readonly Moment[] = [];
  private position: number = 0;

  private constructor(
    readonly file: string,
    readonly signals: readonly DumpSignal[],
    private readonly batches: AsyncGenerator<Moment[]>,
    first: readonly Moment[],
  ) {
    this.batch = first;
  }

  static async open(file: string): Promise<Playback> {
    const reader = new VcdReader(file);
    const batches = reader.batches();
    const first = (await batches.next()).value as Moment[];
    return new Playback(file, reader.declarations.signals(), batches, first);
  }

  /** The time of the next records; nothing at the end. */
  async nextTime(): Promise<bigint | undefined> {
    while (this.position === this.batch.length) {
      const next = await this.batches.next();
      if (next.done) return undefined;
      [this.batch, this.position] = [next.value, 0];
    }
    return this.batch[this.position].time;
  }

  /** Plays all the records at `time`, if that is next, and tells `onChange` of each. */
  async play(time: bigint, onChange?: (variable: Variable) => void): Promise<void> {
    for (let isFirst = true; (await this.nextTime()) === time; isFirst = false) {
      const { changes, line } = this.batch[this.position++];
      if (isFirst) this.line = line;
      for (const { variable, value } of changes) {
        // An event has no level: what matters is when it last happened.
        this.values[variable.index] =
          variable.type === "event" && value === 1n ? `sfired at ${femtosecondsToPicoseconds(time)} ps` : value;
        onChange?.(variable);
      }
    }
  }

  /** Bits with the most significant first, or a real or a string as it is. */
  textOf({ parts }: DumpSignal): string {
    let text = "";
    for (const { index, width } of parts) {
      const value = this.values[index];
      text +=
        value === undefined
          ? "x".repeat(width)
          : typeof value === "bigint"
            ? value.toString(2).padStart(width, "0")
            : value.slice(1);
    }
    return text;
  }

  async close(): Promise<void> {
    await this.batches.return(undefined);
  }
}
