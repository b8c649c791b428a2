import { isAbsolute, relative } from "node:path";

/** A place in one of your files. */
export interface SourceLocation {
  /** Its path, which may be relative to the working folder. */
  readonly file: string;
  /** From 1. Line 0 stands for the file as a whole. */
  readonly line: number;
  /** From 1, where a reader knows it. */
  readonly column?: number;
}

/** `file:line` or `file:line:column`, relative to the working folder when the file lies inside it. */
export function formatLocation(location: SourceLocation | undefined): string {
  if (!location) return "an unknown place";
  const nearby = isAbsolute(location.file) ? relative(process.cwd(), location.file) : location.file;
  const file = nearby.startsWith("..") ? location.file : nearby;
  if (location.line === 0) return file;
  return `${file}:${location.line}${location.column === undefined ? "" : `:${location.column}`}`;
}

/** One message in the shape that every error and warning has: place, cause, then the cure on a line of its own. */
export function formatProblem(problem: string, cure?: string, location?: SourceLocation): string {
  return `${location ? `${formatLocation(location)}: ` : ""}${problem}${cure ? `\n  ${cure}` : ""}`;
}

/** A mistake in a design, a file or a call. The message holds the place, the cause and the cure. */
export class LatchworkError extends Error {
  /** `"LatchworkError"`, or the name of a subclass. */
  override readonly name: string = "LatchworkError";

  /** A design's own checks may throw one too, and the command line prints it without a stack. */
  constructor(
    /** What is wrong. */
    readonly problem: string,
    /** What to do about it, where that is known. */
    readonly cure?: string,
    /** The place to look at, where there is one. */
    readonly location?: SourceLocation,
  ) {
    super(formatProblem(problem, cure, location));
  }
}

/** The circuit misbehaved while it ran: an assertion failed, it oscillated, or a value that was read is unknown. */
export class SimulationError extends LatchworkError {
  /** Always `"SimulationError"`. */
  override readonly name: string = "SimulationError";
}

/** Gives `location` to an error of ours that has none. Anything else passes through. */
export function withLocation(error: unknown, location: SourceLocation): unknown {
  const isPlaceless = error instanceof LatchworkError && !error.location;
  return isPlaceless ? new LatchworkError(error.problem, error.cure, location) : error;
}

export const withCommas = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export function plural(count: number, noun: string, nouns: string = `${noun}s`): string {
  return `${withCommas(count)} ${count === 1 ? noun : nouns}`;
}

/** A list that stays readable however many items there are. */
export function listSome(items: readonly string[], most: number = 12): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

/** A piece of a file, quoted, and cut short if it is long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}

/** Any value as a user would recognise it in a message. */
export function showHostValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
