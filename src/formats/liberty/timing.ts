import { EDGES } from "../../netlist/arcs/graph.js";
import {
  type CheckKind,
  evaluateFunction,
  type LibraryArc,
  type LibraryCell,
  type LibraryCheck,
  type LibraryWidth,
  namesIn,
  Role,
} from "../../netlist/library/library.js";
import { Table } from "../../netlist/library/table.js";
import { fourValued, HIGH, type Logic } from "../../netlist/logic.js";
import { readFunction } from "./functions.js";
import type { Statement } from "./syntax.js";
import type { TableReader } from "./tables.js";

const EDGE_NAMES = ["fall", "rise"];
const MOST_INPUTS_TO_TRY = 10;

type Outline = Pick<LibraryCell, "library" | "pins" | "ports" | "storage">;

/** Gathers a cell's arcs and checks from its pins' `timing` groups. */
export class TimingReader {
  readonly arcs: LibraryArc[] = [];
  readonly checks: LibraryCheck[] = [];
  readonly widths: LibraryWidth[] = [];

  constructor(
    private readonly cell: Outline,
    private readonly tables: TableReader,
  ) {}

  /** `groups` are those that describe the pin: its bus's, then its own. */
  readPin(pin: number, groups: readonly Statement[]): void {
    for (const timing of groups.flatMap((group) => group.all("timing"))) {
      const type = timing.text("timing_type") ?? "combinational";
      const check = /^(setup|hold|recovery|removal)_(rising|falling)$/.exec(type);
      if (type === "min_pulse_width")
        this.forEachLimit(timing, (level, limit) => this.widths.push({ pin, level, limit }));
      else if (check) this.readCheck(pin, timing, check[1] as CheckKind, Number(check[2] === "rising"));
      else if (/^(combinational|three_state|(rising|falling)_edge|clear|preset)/.test(type))
        this.readArcs(pin, timing, type);
    }
    for (const level of EDGES) {
      const least = groups.at(-1)!.number(`min_pulse_width_${level ? "high" : "low"}`);
      if (least !== undefined && !this.widths.some((width) => width.pin === pin && width.level === level))
        this.widths.push({ pin, level, limit: Table.constant(least * this.cell.library.timeUnit) });
    }
  }

  private forEachLimit(timing: Statement, use: (edge: Logic, limit: Table) => void): void {
    for (const edge of EDGES) {
      const table = timing.find(`${EDGE_NAMES[edge]}_constraint`);
      if (table) use(edge, this.tables.read(table));
    }
  }

  /** A bus that is related to one of its own width goes bit by bit. */
  private relatedPins(pin: number, timing: Statement): number[] {
    const { pins, ports } = this.cell;
    const attribute = timing.find("related_pin") ?? timing.find("related_bus_pins");
    if (!attribute) throw timing.error("this timing group has no related_pin");
    const own = [...ports.values()].find((port) => port.pins.includes(pin))!.pins;
    return (attribute.values[0].match(/\S+/g) ?? []).flatMap((name) => {
      const related = ports.get(name)?.pins ?? [pins.findIndex((each) => each.name === name)];
      if (related[0] < 0) throw attribute.error(`this cell has no input or output "${name}"`);
      return attribute.name === "related_pin" && related.length === own.length ? related[own.indexOf(pin)] : related;
    });
  }

  private readCheck(pin: number, timing: Statement, kind: CheckKind, clockEdge: Logic): void {
    const { pins, storage } = this.cell;
    const when = timing.find("when");
    const overrides = storage.flatMap(({ clear, preset }) =>
      [clear, preset].flatMap((each) => (each ? namesIn(each) : [])),
    );
    // A check of clear against preset has no clock to be measured by.
    for (const clock of this.relatedPins(pin, timing).filter((each) => !overrides.includes(pins[each].name)))
      this.forEachLimit(timing, (edge, limit) =>
        this.checks.push({ kind, pin, edge, clock, clockEdge, limit, when: when && readFunction(when) }),
      );
  }

  private readArcs(to: number, timing: Statement, type: string): void {
    const when = timing.find("when");
    const related = this.relatedPins(to, timing).map((from) => ({ from, role: this.roleOf(from, to, type) }));
    for (const toEdge of EDGES) {
      const [delay, slew] = [`cell_${EDGE_NAMES[toEdge]}`, `${EDGE_NAMES[toEdge]}_transition`].map((name) => {
        const table = timing.find(name);
        return table && this.tables.read(table);
      });
      if (!delay || type.endsWith(`_${EDGE_NAMES[toEdge ^ 1]}`)) continue;
      const rest = { to, toEdge, delay, slew, when: when && readFunction(when), condition: timing.text("sdf_cond") };
      for (const { from, role } of related)
        for (const fromEdge of this.edgesThatCause(toEdge, from, to, timing, type))
          this.arcs.push({ from, fromEdge, role, ...rest });
    }
  }

  private roleOf(from: number, to: number, type: string): number {
    if (type.endsWith("_edge")) return Role.launch;
    if (type === "clear" || type === "preset") return Role.override;
    const { pins, storage } = this.cell;
    if (!storage.some(({ isLatch }) => isLatch)) return Role.logic;
    const { name } = pins[from];
    const shown = pins[to].function ? namesIn(pins[to].function) : [];
    const latch = storage.find(
      (each) => each.isLatch && [each.state, each.inverse].some((state) => shown.includes(state!)),
    );
    const isData = latch && namesIn(latch.data).includes(name) && !namesIn(latch.clock).includes(name);
    return isData && !shown.includes(name) ? Role.transparent : Role.logic;
  }

  private edgesThatCause(toEdge: Logic, from: number, to: number, timing: Statement, type: string): readonly Logic[] {
    if (type.endsWith("_edge")) return [Number(type === "rising_edge")];
    const sense = timing.text("timing_sense");
    if (sense === undefined) return type.startsWith("combinational") ? this.edgesByFunction(toEdge, from, to) : EDGES;
    if (!/^(positive|negative|non)_unate$/.test(sense))
      throw timing.find("timing_sense")!.error(`unknown timing_sense "${sense}"`);
    if (sense === "non_unate") return EDGES;
    // The sense of a tri-state control says which of its edges acts, whatever the output then does.
    return [(type.startsWith("three_state") ? HIGH : toEdge) ^ Number(sense === "negative_unate")];
  }

  private edgesByFunction(toEdge: Logic, from: number, to: number): readonly Logic[] {
    const { pins } = this.cell;
    const formula = pins[to].function;
    const names = formula ? namesIn(formula) : [];
    const bit = names.indexOf(pins[from].name);
    if (bit < 0 || names.length > MOST_INPUTS_TO_TRY) return EDGES;
    const valueAt = (inputs: number): Logic =>
      evaluateFunction(fourValued, formula!, (name) => (inputs >> names.indexOf(name)) & 1);
    const edges = new Set<Logic>();
    for (let after = 0; after < 1 << names.length; after++)
      if (valueAt(after) === toEdge && valueAt(after ^ (1 << bit)) !== toEdge) edges.add((after >> bit) & 1);
    return [...edges];
  }
}
