import { LOGIC_LETTERS, type Net } from "../../netlist/logic.js";
import type { ChannelData, WaveData } from "../data.js";

/** Each value holds from its time until the next. */
export interface Trace {
  readonly times: readonly number[];
  readonly values: readonly string[];
}

/** The index of the last of `times` that is no later than `time`, or 0. */
export function indexAt(times: readonly number[], time: number): number {
  let [low, high] = [0, times.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

export const valueIn = ({ times, values }: Trace, time: number): string => values[indexAt(times, time)];

/** The recorded run, unpacked a signal at a time. */
export class Traces {
  readonly start: number;
  readonly end: number;
  private readonly instants: number[];

  constructor(private readonly waves: WaveData) {
    let time = 0;
    this.instants = waves.steps.map((step) => (time += step));
    [this.start, this.end] = [this.instants[0], Math.max(waves.end, this.instants[0] + 1)];
  }

  /** Values are bits, the most significant first. */
  of(nets: readonly Net[]): Trace {
    const changes = nets.flatMap((net, bit) => {
      let instant = 0;
      return this.waves.changes[net].map((code) => ({
        instant: (instant += code >> 2),
        at: nets.length - 1 - bit,
        value: code & 3,
      }));
    });
    changes.sort((a, b) => a.instant - b.instant);
    const [bits, times, values] = [nets.map(() => "x"), [] as number[], [] as string[]];
    changes.forEach(({ instant, at, value }, index) => {
      bits[at] = LOGIC_LETTERS[value];
      if (changes[index + 1]?.instant === instant || bits.join("") === values.at(-1)) return;
      times.push(this.instants[instant]);
      values.push(bits.join(""));
    });
    return { times, values };
  }

  valueAt(nets: readonly Net[], time: number): string {
    return valueIn(this.of(nets), time);
  }

  /** While a token is on the channel the value is a `t` and its data; otherwise it is empty. */
  tokensOn({ protocol, request, acknowledge, data }: ChannelData): Trace {
    const [requests, answers] = [this.of([request]), this.of([acknowledge])];
    const carried = data.length > 0 ? this.of(data) : undefined;
    const [times, values] = [[this.start], [""]];
    const before = this.start > 0 && protocol === "twoPhase" ? answers.values[0] : "0";
    requests.times.forEach((offered, at) => {
      const edge = (requests.values[at - 1] ?? before) + requests.values[at];
      if (edge !== "01" && !(edge === "10" && protocol === "twoPhase")) return;
      const next = requests.times[at + 1] ?? this.end;
      const isAtOnce = valueIn(answers, offered) === requests.values[at];
      const taken = isAtOnce ? offered : (answers.times[indexAt(answers.times, offered) + 1] ?? this.end);
      // A two-phase token that is taken at once has no length of its own.
      const gone = protocol === "fourPhase" ? next : isAtOnce ? (offered + next) / 2 : Math.min(taken, next);
      times.push(offered, gone);
      values.push(`t${carried ? valueIn(carried, Math.max(offered, taken - 1)) : ""}`, "");
    });
    return { times, values };
  }
}
