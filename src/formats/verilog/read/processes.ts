// The `always` forms of flip-flops, latches and plain logic.
import { Cell, CellFlag } from "../../../netlist/cells.js";
import { LatchworkError, type SourceLocation } from "../../../netlist/errors.js";
import type { Gates } from "../../../netlist/gates.js";
import { CONSTANT_NETS, HIGH, LOW, type Net } from "../../../netlist/logic.js";
import type { Delay } from "../../../netlist/netlist.js";
import { constantValue, delayOf } from "./constants.js";
import { Evaluator } from "./evaluator.js";
import type { ModuleScope } from "./module-scope.js";
import type { Expression } from "./parse-expression.js";
import type { Assignment, Process, Statement } from "./parse-statement.js";

/** A reg's bit takes `value` if `enable` is high, and otherwise keeps its own. */
interface Update {
  readonly enable: Net;
  readonly value: Net;
}

/** What a branch has assigned, over what was assigned before it. */
class Updates extends Map<Net, Update> {
  constructor(private readonly outer?: Updates) {
    super();
  }

  override get(net: Net): Update | undefined {
    return super.get(net) ?? this.outer?.get(net);
  }
}

/** A net, and whether it counts when low. */
interface Level {
  readonly net: Net;
  readonly inverted: boolean;
}

/** A leading `if` that acts at once, whatever the clock does. */
interface Override {
  readonly condition: Net;
  readonly updates: Updates;
}

class ProcessReader {
  private readonly gates: Gates;
  private readonly blocking: Map<Net, boolean> = new Map();
  private readonly delays: Map<Net, Delay> = new Map();
  private readonly lines: Map<Net, SourceLocation> = new Map();
  private readonly netsRead: Set<Net> = new Set();
  private clock: Level | undefined;

  constructor(
    private readonly scope: ModuleScope,
    private readonly process: Process,
  ) {
    this.gates = scope.gates(process.source);
  }

  read(): void {
    const { triggers, source } = this.process;
    const edges = triggers.filter((trigger) => trigger.edge);
    if (edges.length === 0) return this.readLevelSensitive();
    if (edges.length < triggers.length)
      throw this.scope.behavioural("an always block that waits for both edges and levels", source);
    const waiting = edges.map(({ edge, signal }) => ({
      net: new Evaluator(this.scope, source).assigned(signal, 1)[0],
      inverted: edge === "negedge",
    }));
    const overrides: Override[] = [];
    let rest: Statement | undefined = this.process.body;
    while (waiting.length > 1) {
      const level = rest?.kind === "if" ? this.levelOf(rest.condition) : undefined;
      const index = waiting.findIndex(({ net, inverted }) => net === level?.net && inverted === level.inverted);
      if (index < 0 || rest?.kind !== "if")
        throw this.scope.behavioural(
          "an always block with several edges that does not begin by testing its resets",
          source,
        );
      waiting.splice(index, 1);
      overrides.push({ condition: this.active(level!), updates: this.run(rest.then, new Updates(), () => HIGH) });
      rest = rest.otherwise;
    }
    this.clock = waiting[0];
    const notOverridden = (): Net =>
      this.gates.gate(
        Cell.nor,
        overrides.map(({ condition }) => condition),
      );
    const updates = rest ? this.run(rest, new Updates(), notOverridden) : new Updates();
    this.forEachBit(overrides, updates, (net, { enable, value }, clear, preset, held) => {
      const data = this.gates.mux(this.gates.and(enable, this.gates.not(held)), value, net);
      this.store(Cell.flipFlop, net, [clear, preset, this.clock!.net, data], this.clock!.inverted);
    });
  }

  private readLevelSensitive(): void {
    const overrides: Override[] = [];
    let rest = this.process.body;
    const endsOpen = (statement: Statement | undefined): boolean =>
      !statement || (statement.kind === "if" && endsOpen(statement.otherwise));
    const isConstant = (statement: Statement): boolean =>
      statement.kind === "assign" && constantValue(this.scope, statement.value) !== undefined;
    for (; rest.kind === "if" && rest.otherwise && endsOpen(rest) && isConstant(rest.then); rest = rest.otherwise) {
      overrides.push({
        condition: this.evaluator(rest.source, new Updates()).condition(rest.condition),
        updates: this.run(rest.then, new Updates(), () => HIGH),
      });
    }
    // The commonest form keeps its polarity, so that a latch which opens on a low level needs no inverter.
    const gate = rest.kind === "if" && !rest.otherwise ? this.levelOf(rest.condition) : undefined;
    const updates = this.run(gate && rest.kind === "if" ? rest.then : rest, new Updates(), () => HIGH);
    this.checkSensitivity(updates);
    this.forEachBit(overrides, updates, (net, { enable, value }, clear, preset, held) => {
      const isPlain = enable === HIGH && held === LOW;
      if (isPlain && !gate && clear === LOW && preset === LOW) return this.connect(net, value);
      const opens =
        gate && isPlain
          ? gate
          : { net: this.gates.and(enable, this.gates.not(held), gate ? this.active(gate) : HIGH), inverted: false };
      this.store(Cell.latch, net, [clear, preset, opens.net, value], opens.inverted);
    });
  }

  /** A simulator and a synthesis tool would disagree about such a block, so neither reading is safe. */
  private checkSensitivity(updates: Updates): void {
    const { triggers, source } = this.process;
    if (triggers.length === 0) return;
    const listed = new Set(triggers.flatMap(({ signal }) => new Evaluator(this.scope, source).value(signal)));
    const missing = [...this.netsRead].find((net) => net >= CONSTANT_NETS && !listed.has(net) && !updates.has(net));
    if (missing === undefined) return;
    const [name] = [...this.scope.variables].find(([, { nets }]) => nets.includes(missing)) ?? [];
    if (name !== undefined)
      throw new LatchworkError(
        `this always block reads "${name}" but does not wait for it`,
        "Write always @*.",
        source,
      );
  }

  /** `held` is high while an override that does not assign the bit keeps the rest of the block from running. */
  private forEachBit(
    overrides: readonly Override[],
    updates: Updates,
    build: (net: Net, update: Update, clear: Net, preset: Net, held: Net) => void,
  ): void {
    const { gates } = this;
    for (const net of new Set([...overrides.flatMap((override) => [...override.updates.keys()]), ...updates.keys()])) {
      let [clear, preset, held] = [LOW, LOW, LOW];
      for (const { condition, updates: forced } of overrides) {
        const { enable, value } = forced.get(net) ?? { enable: LOW, value: LOW };
        const acts = gates.and(condition, enable, gates.not(held));
        // In our cells clear beats preset, so only a clear must give way to what came before it.
        clear = gates.or(clear, value === HIGH ? LOW : gates.and(acts, gates.not(value), gates.not(preset)));
        preset = gates.or(preset, gates.and(acts, value));
        held = gates.or(held, gates.and(condition, gates.not(enable)));
      }
      this.scope.assignedRegs.add(net);
      build(net, updates.get(net) ?? { enable: LOW, value: LOW }, clear, preset, held);
    }
  }

  private store(
    kind: typeof Cell.flipFlop | typeof Cell.latch,
    net: Net,
    pins: readonly Net[],
    inverted: boolean,
  ): void {
    const delay = this.delays.get(net);
    const site = {
      scope: this.scope.scope,
      source: this.lines.get(net),
      flags: inverted ? CellFlag.invertedClock : 0,
      details: delay && { delay },
    };
    this.scope.builder.addCell(kind, pins, [net], site);
  }

  private connect(net: Net, value: Net): void {
    const delay = this.delays.get(net);
    const source = this.lines.get(net);
    if (delay)
      this.scope.builder.addCell(Cell.delayLine, [value], [net], {
        scope: this.scope.scope,
        source,
        details: { delay },
      });
    else this.scope.builder.connect(net, value, source);
  }

  private active({ net, inverted }: Level): Net {
    return inverted ? this.gates.not(net) : net;
  }

  /** The bit that a condition tests, if it is as simple as `r`, `!r` or `r == 0`. */
  private levelOf(condition: Expression): Level | undefined {
    const evaluator = this.evaluator(condition.source, new Updates());
    const flipped = (level: Level | undefined, flip: boolean): Level | undefined =>
      level && { net: level.net, inverted: level.inverted !== flip };
    if (condition.kind === "unary" && (condition.operator === "!" || condition.operator === "~"))
      return flipped(this.levelOf(condition.operand), true);
    if (condition.kind === "binary" && (condition.operator === "==" || condition.operator === "!=")) {
      const side = condition.operands.findIndex((operand) => constantValue(this.scope, operand) !== undefined);
      const value = side < 0 ? undefined : constantValue(this.scope, condition.operands[side]);
      if ((value !== 0n && value !== 1n) || condition.operands[1 - side].kind === "unary") return undefined;
      return flipped(this.levelOf(condition.operands[1 - side]), (value === 0n) === (condition.operator === "=="));
    }
    const isBit =
      ["name", "select", "literal"].includes(condition.kind) &&
      !evaluator.memoryOf(condition) &&
      evaluator.typeOf(condition).width === 1;
    return isBit ? { net: evaluator.value(condition)[0], inverted: false } : undefined;
  }

  private evaluator(source: SourceLocation, updates: Updates): Evaluator {
    return new Evaluator(this.scope, source, (net) => {
      this.netsRead.add(net);
      const update = this.blocking.get(net) ? updates.get(net) : undefined;
      return update ? this.gates.mux(update.enable, update.value, net) : net;
    });
  }

  /** Changes `updates` as the statement would, and returns it. `reached` is high when the statement runs. */
  private run(statement: Statement, updates: Updates, reached: () => Net): Updates {
    const { source } = statement;
    if (statement.kind === "assign") this.assign(statement, updates, reached);
    else if (statement.kind === "block") for (const inner of statement.body) this.run(inner, updates, reached);
    else if (statement.kind === "if") {
      const evaluator = this.evaluator(source, updates);
      const { gates } = evaluator;
      const condition = evaluator.condition(statement.condition);
      const taken = this.run(statement.then, new Updates(updates), () => gates.and(reached(), condition));
      const other = new Updates(updates);
      if (statement.otherwise) this.run(statement.otherwise, other, () => gates.and(reached(), gates.not(condition)));
      for (const net of new Set([...taken.keys(), ...other.keys()])) {
        const [ifSo, ifNot] = [taken.get(net), other.get(net)];
        const value = ifSo && ifNot ? gates.mux(condition, ifSo.value, ifNot.value) : (ifSo ?? ifNot)!.value;
        updates.set(net, { enable: gates.mux(condition, ifSo?.enable ?? LOW, ifNot?.enable ?? LOW), value });
      }
    } else
      throw this.scope.behavioural(
        statement.kind === "for" ? "a loop in an always block" : "a system task in an always block",
        source,
      );
    return updates;
  }

  private assign(
    { target, value, blocking, delay: delayText, source }: Assignment,
    updates: Updates,
    reached: () => Net,
  ): void {
    const { scope, clock } = this;
    const evaluator = this.evaluator(source, updates);
    const delay = delayOf(scope, delayText);
    const memory = evaluator.memoryOf(target);
    if (memory && target.kind === "select") {
      if (!clock || blocking) throw scope.behavioural("a memory write that is not a <= on a clock edge", source);
      const port = { address: evaluator.value(target.first), data: evaluator.assigned(value, memory.width) };
      return void memory.writes.push({ ...port, clock: clock.net, falling: clock.inverted, enable: reached() });
    }
    if (target.kind === "select" && target.base.kind === "select")
      throw scope.behavioural("a write to part of a memory's word", source);
    const nets = evaluator.target(target, ({ type }, name) => {
      if (type !== "reg" && type !== "logic")
        throw new LatchworkError(
          `"${name}" is assigned in an always block, but is not a reg`,
          "Declare it with reg.",
          source,
        );
    });
    evaluator.assigned(value, nets.length).forEach((bit, index) => {
      const net = nets[index];
      if ((this.blocking.get(net) ?? blocking) !== blocking)
        throw scope.behavioural("a reg that gets both = and <=", source);
      this.blocking.set(net, blocking);
      this.lines.set(net, source);
      if (delay) this.delays.set(net, delay);
      updates.set(net, { enable: HIGH, value: bit });
    });
  }
}

export function readProcess(scope: ModuleScope, process: Process): void {
  new ProcessReader(scope, process).read();
}
