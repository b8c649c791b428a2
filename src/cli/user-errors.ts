// Finds the place in the user's code from which something was thrown.
import { findUserFrame } from "../dsl/caller.js";
import { LatchworkError, showHostValue, type SourceLocation } from "../netlist/errors.js";

/** A value that is not an Error has no stack, so each `throw` in a user's source leaves its place in this global. */
const LAST_THROW = "latchworkLastThrow";
type LastThrow = { readonly place: SourceLocation; readonly value: unknown };

/** A recursion through the library may have many of our frames between two of the user's. */
const STACK_DEPTH = 100;

let lastSource: string | undefined;

/** Call before running a user's file. It is blamed for whatever has no better place. */
export function noteUserSource(file: string): void {
  lastSource = file;
  Error.stackTraceLimit = Math.max(Error.stackTraceLimit, STACK_DEPTH);
}

interface Babel {
  readonly template: { expression(code: string): (holes: object) => object };
  readonly types: { valueToNode(value: unknown): object };
}

interface ThrowPath {
  readonly node: { argument: object; readonly loc?: { readonly start: { readonly line: number } } };
}

/** A Babel plugin that makes each `throw` in a file leave its place. */
export function markThrowsIn(file: string): (babel: Babel) => object {
  return ({ template, types }) => {
    const marked = template.expression(`(globalThis.${LAST_THROW} = { place: %%place%%, value: %%value%% }).value`);
    function ThrowStatement({ node }: ThrowPath): void {
      const place = types.valueToNode({ file, line: node.loc?.start.line ?? 0 });
      node.argument = marked({ place, value: node.argument });
    }
    return { visitor: { ThrowStatement } };
  };
}

function placeOf(thrown: unknown): SourceLocation | undefined {
  const last = (globalThis as { [LAST_THROW]?: LastThrow })[LAST_THROW];
  const frame = thrown instanceof Error ? findUserFrame(thrown.stack ?? "") : undefined;
  return frame ?? (last && Object.is(last.value, thrown) ? last.place : undefined);
}

function show(thrown: unknown): string {
  if (thrown instanceof Error) return String(thrown);
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return typeof message === "string" ? `an object with the message ${showHostValue(message)}` : showHostValue(thrown);
}

/**
 * What was thrown as a message with its place, or nothing if the fault is ours. We throw only Errors, and leave no promise or
 * timer running, so `isStray`, which says that one of those threw it, points to the user too.
 */
export function asUserError(thrown: unknown, isStray: boolean = false): LatchworkError | undefined {
  if (thrown instanceof LatchworkError) return thrown;
  const mustBeTheirs = lastSource !== undefined && (isStray || !(thrown instanceof Error));
  const place = placeOf(thrown) ?? (mustBeTheirs ? { file: lastSource!, line: 0 } : undefined);
  if (!place) return undefined;
  const isOverflow = thrown instanceof RangeError && thrown.message.includes("call stack");
  const cure = isOverflow ? "Look for a function or a module that uses itself without end." : undefined;
  return new LatchworkError(`your code threw ${show(thrown)}`, cure, place);
}

/** For when Node has nothing left to do, although the command has not finished. */
export const neverSettled = (): LatchworkError =>
  new LatchworkError(
    "the command waits for a promise that nothing will settle",
    "Look at each await that runs when the file is imported.",
    lastSource === undefined ? undefined : { file: lastSource, line: 0 },
  );
