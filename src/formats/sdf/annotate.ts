import { formatProblem, quote } from "../../netlist/errors.js";
import type { ByEdge, CheckKind, Span } from "../../netlist/library/library.js";
import type { Netlist } from "../../netlist/netlist.js";
import { closestName } from "../../netlist/spelling.js";
import { readText } from "../read-file.js";
import { unitSize } from "../units.js";
import { Annotations, type PinEdge, comparableName } from "./annotations.js";
import { flatText, type Form, keywordOf, SdfCursor } from "./syntax.js";

const HEADER = /^(SDFVERSION|DESIGN|DATE|VENDOR|PROGRAM|VERSION|DIVIDER|VOLTAGE|PROCESS|TEMPERATURE)$/;
const IGNORED = /^(PATHPULSE(PERCENT)?|TIMINGENV|LABEL|PERIOD|(BIDIRECT)?SKEW|NOCHANGE)$/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

const CHECKS: Readonly<Record<string, readonly CheckKind[] | undefined>> = {
  SETUP: ["setup"],
  HOLD: ["hold"],
  SETUPHOLD: ["setup", "hold"],
  RECOVERY: ["recovery"],
  REMOVAL: ["removal"],
  RECREM: ["recovery", "removal"],
};
const EDGES_BY_WORD: Readonly<Record<string, number | undefined>> = {
  POSEDGE: 1,
  "01": 1,
  Z1: 1,
  "0Z": 1,
  NEGEDGE: 0,
  "10": 0,
  Z0: 0,
  "1Z": 0,
};

class SdfReader {
  private readonly annotations: Annotations;
  /** The first of each kind. */
  private readonly warnings: Map<string, string> = new Map();
  private unit: number = 1000;
  /** Of the CELL that is being read. */
  private path: string = "";
  private scopes: number[] = [];

  constructor(
    private readonly netlist: Netlist,
    private readonly cursor: SdfCursor,
  ) {
    this.annotations = new Annotations(netlist);
  }

  read(): Netlist {
    const { cursor } = this;
    const opening = '"(DELAYFILE", with which an SDF file starts';
    if (cursor.open(opening) !== "DELAYFILE") throw cursor.error(`expected ${opening}`);
    cursor.entries((keyword) => {
      if (keyword === "CELL") this.readCell();
      else if (keyword === "TIMESCALE") this.readTimescale();
      else if (HEADER.test(keyword)) cursor.rest();
      else this.passOver(keyword);
    });
    if (!cursor.isAtEnd) throw cursor.unexpected("the end of the file");
    return this.annotations.finish([...this.warnings.values()], { ...cursor.source, line: 0 });
  }

  private readTimescale(): void {
    const text = flatText(this.cursor.rest());
    const unit = unitSize(text, "s");
    if (unit === undefined)
      throw this.cursor.error(`cannot read the timescale ${quote(text)}`, "Write it as 1ns or 100ps.");
    this.unit = unit;
  }

  private warn(kind: string, problem: string): void {
    if (!this.warnings.has(kind))
      this.warnings.set(kind, formatProblem(problem, "Others of its kind are not listed.", this.cursor.source));
  }

  private passOver(keyword: string): void {
    if (keyword === "INCREMENT")
      throw this.cursor.error("INCREMENT is not supported", "Write the file with ABSOLUTE delays.");
    if (!IGNORED.test(keyword)) throw this.cursor.error(`${quote(keyword)} is not an SDF entry that can be read here`);
    this.warn(keyword, `${keyword} is not applied`);
    this.cursor.rest();
  }

  private readCell(): void {
    const { cursor } = this;
    let [type, isNamed] = ["", false];
    cursor.entries((keyword) => {
      if (keyword === "CELLTYPE") type = flatText(cursor.rest());
      else if (keyword === "INSTANCE") {
        this.selectInstance(flatText(cursor.rest()), type);
        isNamed = true;
      } else if (!isNamed) throw cursor.error("a CELL starts with its CELLTYPE and its INSTANCE");
      else if (keyword === "TIMINGCHECK") cursor.entries((check) => this.readCheck(check));
      else if (keyword !== "DELAY") this.passOver(keyword);
      else
        cursor.entries((kind) =>
          kind === "ABSOLUTE" ? cursor.entries((entry) => this.readDelay(entry)) : this.passOver(kind),
        );
    });
  }

  private selectInstance(name: string, type: string): void {
    const { netlist, annotations, cursor } = this;
    this.path = name === "*" ? "" : comparableName(name);
    const scope = annotations.scopeNamed(this.path);
    if (scope === undefined) {
      const closest = closestName(this.path, [...annotations.instanceNames]);
      throw cursor.error(
        `${netlist.name} has no instance ${quote(name)}`,
        closest ? `Did you mean "${closest}"?` : "Is this file for another netlist?",
      );
    }
    this.scopes =
      name === "*" ? [...netlist.scopes.keys()].filter((each) => netlist.scopes[each].moduleName === type) : [scope];
    const cell = name === "*" ? undefined : netlist.scopes[scope].libraryCell;
    if (cell && cell.name !== type)
      throw cursor.error(
        `${quote(name)} is a ${cell.name} in the netlist, not a ${type}`,
        "Is this file for another netlist?",
      );
  }

  /** Applies an entry to each instance that the CELL names. */
  private apply(what: string, action: (scope: number) => boolean): void {
    for (const scope of this.scopes) {
      const { libraryCell, moduleName } = this.netlist.scopes[scope];
      if (!libraryCell)
        throw this.cursor.error(`${moduleName} is not a library's cell, so it cannot take this ${what.split(" ")[0]}`);
      if (!action(scope))
        this.warn(`${moduleName} ${what}`, `the library's ${moduleName} has no ${what}, so this is not applied`);
    }
  }

  private readDelay(keyword: string): void {
    const { annotations, cursor } = this;
    if (!/^(IOPATH|COND|CONDELSE|DEVICE|INTERCONNECT|PORT)$/.test(keyword)) return this.passOver(keyword);
    const forms = cursor.rest();
    if (keyword === "IOPATH") return this.readPath(forms);
    if (keyword.startsWith("COND")) {
      if (keywordOf(forms.at(-1)) !== "IOPATH") throw cursor.error(`this ${keyword} does not end with an IOPATH`);
      return this.readPath(forms.at(-1)!.slice(1) as Form[], flatText(forms.slice(0, -1)));
    }
    const names = forms.filter((form) => typeof form === "string");
    const delays = this.delaysOf(forms.slice(names.length));
    if (keyword === "DEVICE")
      return this.apply("DEVICE output", (scope) => annotations.setPath(scope, undefined, names.at(0), delays));
    if (names.length !== (keyword === "PORT" ? 1 : 2)) throw cursor.error(`cannot read the pins of this ${keyword}`);
    const load = comparableName(`${this.path && `${this.path}.`}${names.at(-1)}`);
    if (!annotations.setWire(load, delays))
      throw cursor.error(
        `${quote(names.at(-1)!)} is neither a pin of a library's cell nor a port`,
        "Is this file for another netlist?",
      );
  }

  private readPath([input, output, ...values]: readonly Form[], condition?: string): void {
    const [from, to, delays] = [this.pinOf(input), this.pinOf(output).pin, this.delaysOf(values)];
    this.apply(`IOPATH from ${from.pin} to ${to}`, (scope) =>
      this.annotations.setPath(scope, from, to, delays, condition),
    );
  }

  private readCheck(keyword: string): void {
    const kinds = Object.hasOwn(CHECKS, keyword) ? CHECKS[keyword] : undefined;
    if (!kinds && keyword !== "WIDTH") return this.passOver(keyword);
    const forms = this.cursor.rest();
    const data = this.pinOf(forms[0]);
    if (!kinds)
      return this.apply(`WIDTH check on ${data.pin}`, (scope) =>
        this.annotations.setWidth(scope, data, this.spanOf(forms[1])),
      );
    const clock = this.pinOf(forms[1]);
    const isConditional = forms.some((form) => keywordOf(form).endsWith("COND"));
    kinds.forEach((kind, at) =>
      this.apply(`${kind.toUpperCase()} check of ${data.pin} against ${clock.pin}`, (scope) =>
        this.annotations.setCheck(scope, kind, data, clock, this.spanOf(forms[2 + at]), isConditional),
      ),
    );
  }

  private pinOf(form: Form | undefined): PinEdge {
    if (typeof form === "string") return { pin: comparableName(form) };
    if (keywordOf(form) === "COND" && form!.length > 2) return this.pinOf(form!.at(-1));
    const edge = Object.hasOwn(EDGES_BY_WORD, keywordOf(form)) ? EDGES_BY_WORD[keywordOf(form)] : undefined;
    if (edge === undefined || typeof form![1] !== "string")
      throw this.cursor.error("expected a pin here, or an edge such as (posedge CLK)");
    return { pin: comparableName(form![1]), edge };
  }

  /** The list is rise, fall, then the changes to and from Z. */
  private delaysOf(forms: readonly Form[]): ByEdge<Span | undefined> {
    const spans = forms.filter((form) => keywordOf(form) !== "RETAIN").map((form) => this.spanOf(form));
    if (spans.length === 0) throw this.cursor.error("this entry has no delay");
    return spans.length === 1
      ? [spans[0], spans[0]]
      : [spans[1] ?? spans[5] ?? spans[4], spans[0] ?? spans[3] ?? spans[2]];
  }

  /** Of `min:typ:max` the two ends are kept. `()` leaves a delay as it is. */
  private spanOf(form: Form | undefined): Span | undefined {
    if (typeof form !== "object")
      throw this.cursor.error(`expected a value in brackets, but found ${form === undefined ? "none" : quote(form)}`);
    if (typeof form[0] === "object") return this.spanOf(form[0]);
    const text = form.map(flatText).join(" ");
    const parts = text.split(":").map((part) => part.trim());
    const given = parts.filter((part) => part !== "");
    const values = given.map((part) => (NUMBER.test(part) ? Number(part) * this.unit : NaN));
    if (
      (parts.length !== 1 && parts.length !== 3) ||
      !values.every((value) => Math.abs(value) <= Number.MAX_SAFE_INTEGER)
    )
      throw this.cursor.error(`cannot read the value ${quote(text)}`, "Write a number, or min:typ:max.");
    return values.length === 0 ? undefined : [values[0], values.at(-1)!];
  }
}

/** The netlist, with an SDF file's delays and checks on its library cells. */
export function annotate(netlist: Netlist, file: string): Netlist {
  return new SdfReader(netlist, new SdfCursor(readText(file), file)).read();
}
