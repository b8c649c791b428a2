// A stimulus that the user wrote, in any of its forms, as one sequence of cycles or of steps of tokens.
import type { HostToken } from "../gatesim/handshakes/tokens.js";
import { Random } from "../gatesim/random.js";
import { LatchworkError, plural, showHostValue } from "../netlist/errors.js";

/** One cycle's inputs, of which those left out keep their value; or one step's tokens for some input channels. */
export type InputValues = Readonly<Record<string, HostToken | readonly HostToken[] | undefined>>;

/** A list of cycles, a function that makes each cycle, or a generator function that makes them all. */
export type WrittenStimulus =
  Iterable<InputValues> | ((random: Random, cycle: number) => InputValues | Iterable<InputValues>);

/** How many to run where neither the options nor a list say. */
export const USUAL_STEPS = 1000;
/** A generator that goes on for this long without a `cycles` is taken to be endless. */
const MOST_GENERATED = 200_000;

const isIterable = (value: unknown): value is Iterable<InputValues> =>
  typeof value === "object" && value !== null && Symbol.iterator in value;

export const isWritten = (stimulus: unknown): stimulus is WrittenStimulus =>
  typeof stimulus === "function" || isIterable(stimulus);

/** Only its first result tells a generator function from a function of the cycle, which has no end of its own. */
export function unfold(
  stimulus: WrittenStimulus,
  random: Random,
): { steps: Iterable<InputValues>; isEndless: boolean } {
  if (typeof stimulus !== "function") return { steps: stimulus, isEndless: false };
  const first = stimulus(random, 0);
  if (isIterable(first)) return { steps: first, isEndless: false };
  const make = stimulus;
  function* endless(): Generator<InputValues> {
    yield first as InputValues;
    for (let cycle = 1; ; cycle++) yield make(random, cycle) as InputValues;
  }
  return { steps: endless(), isEndless: true };
}

class Capped implements Iterable<InputValues> {
  constructor(
    private readonly steps: Iterable<InputValues>,
    private readonly most: number,
  ) {}

  *[Symbol.iterator](): Generator<InputValues> {
    let left = this.most;
    for (const step of left === 0 ? [] : this.steps) {
      yield step;
      if (--left === 0) return;
    }
  }
}

/** The same stimulus, ended after `most` steps if it has not ended by then. */
export function capped(stimulus: WrittenStimulus, most: number): WrittenStimulus {
  if (typeof stimulus !== "function") return new Capped(stimulus, most);
  return (random) => new Capped(unfold(stimulus, random).steps, most);
}

/** A promise or a list has no inputs among its keys, so it would pass for a step that changes nothing. */
function checkStep(step: unknown, noun: string, index: number): void {
  const isObject = typeof step === "object" && step !== null;
  const isAsync = isObject && (step instanceof Promise || Symbol.asyncIterator in step);
  if (isObject && !isAsync && !isIterable(step)) return;
  throw new LatchworkError(
    `the stimulus for ${noun} ${index} is ${isAsync ? "async" : showHostValue(step)}`,
    "Give an object with a value for some of the inputs, without waiting.",
  );
}

/** Exactly `cycles` steps or, without that, the whole of a list. */
export function* stepsOf(
  stimulus: WrittenStimulus,
  { cycles, seed = 1 }: { readonly cycles?: number; readonly seed?: number },
  noun: "cycle" | "step",
): Generator<InputValues> {
  if (!isWritten(stimulus))
    throw new LatchworkError(
      `the stimulus cannot be ${showHostValue(stimulus)}`,
      'Use "random", "exhaustive", a list of input values or a function.',
    );
  if (cycles === 0) return;
  const { steps, isEndless } = unfold(stimulus, new Random(seed));
  const wanted = cycles ?? (isEndless ? USUAL_STEPS : undefined);
  const mayBeEndless = wanted === undefined && !Array.isArray(steps) && !(steps instanceof Capped);
  let count = 0;
  for (const step of steps) {
    checkStep(step, noun, count);
    yield step;
    if (++count === wanted) return;
    if (mayBeEndless && count > MOST_GENERATED)
      throw new LatchworkError(
        `the stimulus seems never to end: it has given ${plural(MOST_GENERATED, noun)}`,
        "Say how many to run, as { cycles }.",
      );
  }
  if (wanted !== undefined)
    throw new LatchworkError(
      `the stimulus ends after ${plural(count, noun)}, but ${wanted} were asked for`,
      "Leave cycles out to run the whole list.",
    );
}
