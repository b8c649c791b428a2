import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import { LatchworkError, type SourceLocation } from "../netlist/errors.js";
import { findUnknownOption } from "../netlist/spelling.js";

const LIBRARY_URL = new URL("..", import.meta.url).href;
const LIBRARY_PREFIXES = [LIBRARY_URL, fileURLToPath(LIBRARY_URL), fileURLToPath(LIBRARY_URL).replaceAll(sep, "/")];
/** Node itself, our own bundle, and the packages that stand between us and the user's code. */
const PLUMBING = /^(node|wasm|latchwork):|[\\/]node_modules[\\/](commander|jiti|piscina|chai|@?vitest)[\\/]/;

/** Most calls come straight from the user's code, and a shallow stack costs far less than a deep one. */
const STACK_DEPTHS = [6, 64];

/** For each file on a stack so far: its call sites by their positions in it, or nothing if it is not the user's. */
const callSitesByFile = new Map<string | null | undefined, Map<number, SourceLocation> | undefined>();

function isUserFile(file: string | null | undefined): file is string {
  return Boolean(file) && !PLUMBING.test(file!) && !LIBRARY_PREFIXES.some((prefix) => file!.startsWith(prefix));
}

function callSitesIn(frame: NodeJS.CallSite): Map<number, SourceLocation> | undefined {
  const file = frame.getFileName();
  if (!callSitesByFile.has(file)) callSitesByFile.set(file, isUserFile(file) ? new Map() : undefined);
  return callSitesByFile.get(file);
}

const rawFrames = (_: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;

function captureStack(depth: number, format: typeof Error.prepareStackTrace): unknown {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- only saved and put back
  const { stackTraceLimit, prepareStackTrace } = Error;
  try {
    Error.stackTraceLimit = depth;
    Error.prepareStackTrace = format;
    const holder: { stack?: unknown } = {};
    Error.captureStackTrace(holder, caller);
    return holder.stack;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    Error.prepareStackTrace = prepareStackTrace;
  }
}

/** The first frame of a printed stack that lies in the user's code. */
export function findUserFrame(stack: string): SourceLocation | undefined {
  for (const frame of stack.split("\n")) {
    const match = /^\s+at (?:async )?(?:[^(]*\((.+):(\d+):\d+\)|(.+):(\d+):\d+)$/.exec(frame);
    const file = match?.[1] ?? match?.[3];
    if (!match || !isUserFile(file)) continue;
    return { file: file.startsWith("file:") ? fileURLToPath(file) : file, line: Number(match[2] ?? match[4]) };
  }
  return undefined;
}

/**
 * The line of the user's code that called into the library. Raw frames are cheap but ignore source maps, so they
 * serve only as the key under which each call site's printed, mapped frame is remembered.
 */
export function caller(): SourceLocation | undefined {
  for (const depth of STACK_DEPTHS) {
    const frame = (captureStack(depth, rawFrames) as NodeJS.CallSite[]).find(callSitesIn);
    if (!frame) continue;
    const callSites = callSitesIn(frame)!;
    let location = callSites.get(frame.getPosition());
    // eslint-disable-next-line @typescript-eslint/unbound-method -- V8 calls it without a receiver
    location ??= findUserFrame(String(captureStack(depth, Error.prepareStackTrace)));
    if (location) callSites.set(frame.getPosition(), location);
    return location;
  }
  return undefined;
}

/** An error at the user's line. */
export function designError(problem: string, cure?: string): LatchworkError {
  return new LatchworkError(problem, cure, caller());
}

/** Runs `action`, giving the user's line to any error of ours that has no place yet. */
export function atCaller<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof LatchworkError) || error.location || error.name !== "LatchworkError") throw error;
    throw designError(error.problem, error.cure);
  }
}

export function checkOptions(options: object, known: readonly string[]): void {
  // A signal has only keys that are symbols, so it would pass for no options at all.
  if (typeof options !== "object" || options === null || Object.getOwnPropertySymbols(options).length > 0)
    throw designError("the options must be an object with a name for each", `Write them as in { ${known[0]}: ... }.`);
  const unknown = findUnknownOption(options, known);
  if (unknown) throw designError(...unknown);
}

export function checkChoice(
  option: string,
  value: string | number | undefined,
  choices: readonly (string | number)[],
): void {
  if (value === undefined || choices.includes(value)) return;
  throw designError(
    `${option} cannot be ${JSON.stringify(value)}`,
    `Use ${choices.map((each) => JSON.stringify(each)).join(" or ")}.`,
  );
}
