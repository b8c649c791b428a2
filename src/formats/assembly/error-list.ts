import { formatProblem, LatchworkError, plural } from "../../netlist/errors.js";

const [MOST_ERRORS, WIDEST_EXCERPT] = [20, 120];

/** Gathers a program's errors, and shows each under its line. */
export class ErrorList {
  /** The program's text, by the numbers of its lines. */
  readonly texts: string[] = [];
  private readonly errors: LatchworkError[] = [];

  get isEmpty(): boolean {
    return this.errors.length === 0;
  }

  /** There are already more than will be shown. */
  get isFull(): boolean {
    return this.errors.length > MOST_ERRORS;
  }

  add(error: LatchworkError): void {
    if (!this.errors.some(({ message }) => message === error.message)) this.errors.push(error);
  }

  throwIfAny(): void {
    const placeOf = ({ location }: LatchworkError): number => (location?.line ?? 0) + (location?.column ?? 0) / 1e6;
    const [first, ...rest] = this.errors.toSorted((a, b) => placeOf(a) - placeOf(b)).slice(0, MOST_ERRORS);
    if (!first) return;
    const others = rest.map(
      (error) => `\nerror: ${formatProblem(error.problem, this.withExcerpt(error), error.location)}`,
    );
    if (this.isFull) others.push(`\nOnly the first ${plural(MOST_ERRORS, "error")} are shown.`);
    throw new LatchworkError(first.problem, this.withExcerpt(first) + others.join(""), first.location);
  }

  /** The line with a mark under the place, and then the cure. */
  private withExcerpt({ location, cure }: LatchworkError): string {
    const text = this.texts[location?.line ?? 0]?.replace(/[\p{Cc}\p{Cf}]/gu, " ");
    if (text === undefined || location?.column === undefined) return cure ?? "";
    const from = Math.max(text.search(/\S/), location.column - WIDEST_EXCERPT / 2, 0);
    const mark = "^".padStart(location.column - from);
    return [`| ${text.slice(from, from + WIDEST_EXCERPT).trimEnd()}`, `| ${mark}`, ...(cure ? [cure] : [])].join(
      "\n  ",
    );
  }
}
