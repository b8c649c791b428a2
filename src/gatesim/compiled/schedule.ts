import { groupByKey, IntList } from "../../netlist/int-list.js";
import { FALSE, Field, givesBit, type Literal, type LogicGraph, Op } from "./logic-graph.js";

/** One bit of state. Every load of that address in the same program sees the old value. */
interface Store {
  readonly kind: "store";
  readonly address: number;
  readonly value: Literal;
}

/** What a program does. */
export type Effect =
  | Store
  /** A write or an output. These happen in the order given. */
  | { readonly kind: "perform"; readonly value: Literal }
  /** A memory read that must be done, if it is needed at all, before the writes that follow. */
  | { readonly kind: "finishRead"; readonly value: Literal };

export function rootsOf(effects: readonly Effect[]): Literal[] {
  return effects.filter(({ kind }) => kind !== "finishRead").map(({ value }) => value);
}

/** How a node is worked out: within the expression of its one reader, or as a step whose result is kept. */
export const Role = { inline: 0, load: 1, step: 2, storedStep: 3 } as const;

/**
 * V8 moves every load of an expression to its start, and then runs out of registers. A store holds the loads after it
 * back, so a larger expression than this is cut by one.
 */
const MOST_EXPRESSION_NODES = 8;

/** A program in order. A position counts the nodes that come before it. */
export interface Schedule {
  readonly graph: LogicGraph;
  /** Each is a node, or `~index` for a store among the effects. */
  readonly steps: Int32Array;
  readonly positions: Int32Array;
  readonly effects: readonly Effect[];
  /** By node: its role, how often it is read, and the position of the last step that reads it. */
  readonly roles: Uint8Array;
  readonly uses: Int32Array;
  readonly lastUse: Int32Array;
  readonly size: number;
}

class Scheduler {
  private readonly roles: Uint8Array;
  private readonly uses: Int32Array;
  private readonly lastUse: Int32Array;
  private readonly isDone: Uint8Array;
  /** By load: the store that overwrites it, and how many of its readers outside that store are still to come. */
  private readonly storeTo: Int32Array;
  private readonly otherReaders: Int32Array;
  private readonly freeStores: IntList = new IntList();
  private readonly order: IntList = new IntList();
  private readonly positions: IntList = new IntList();
  private readonly pending: IntList = new IntList();
  private readonly operands: IntList = new IntList();
  private position: number = 0;

  constructor(
    private readonly graph: LogicGraph,
    private readonly effects: Effect[],
  ) {
    // Each store may yet add a load and a copy.
    const mostNodes = graph.size + 2 * effects.length;
    this.uses = new Int32Array(mostNodes);
    this.uses.set(graph.countUses(rootsOf(effects)));
    this.roles = new Uint8Array(mostNodes);
    this.lastUse = new Int32Array(mostNodes);
    this.isDone = new Uint8Array(mostNodes);
    this.storeTo = new Int32Array(mostNodes);
    this.otherReaders = new Int32Array(mostNodes);
  }

  run(): Schedule {
    const { graph, effects, roles, uses, lastUse } = this;
    this.assignRoles();
    effects.forEach((effect, index) => effect.kind === "store" && this.awaitReaders(effect, index));
    for (const { kind, value } of effects)
      if (kind !== "store" && value !== FALSE && uses[value >> 1] > 0) this.place(value >> 1);
    const isStored = new Uint8Array(effects.length);
    for (let next = 0; next < effects.length;) {
      const index = this.freeStores.length > 0 ? this.freeStores.pop() : next++;
      if (effects[index].kind === "store" && isStored[index] === 0) this.place(~index);
      isStored[index] = 1;
    }
    return { graph, effects, roles, uses, lastUse, size: this.position, ...this.deferStores() };
  }

  /** Stores are best done once nothing else needs the old value, which saves copying the new one. */
  private awaitReaders({ address, value }: Store, index: number): void {
    const load = this.graph.load(address) >> 1;
    this.operands.length = 0;
    this.collect(value >> 1);
    this.otherReaders[load] = this.uses[load];
    for (let operand = 0; operand < this.operands.length; operand++)
      if (this.operands.items[operand] === load) this.otherReaders[load]--;
    this.storeTo[load] = index;
    if (this.otherReaders[load] === 0) this.freeStores.push(index);
  }

  private assignRoles(): void {
    const { roles, uses } = this;
    const { items } = this.graph.nodes;
    const inlineSize = new Uint8Array(this.graph.size);
    for (let node = 1, at: number = Field.size; node < inlineSize.length; node++, at += Field.size) {
      if (uses[node] === 0) continue;
      if (items[at] === Op.load) roles[node] = Role.load;
      else if (uses[node] > 1 || !givesBit(items[at])) roles[node] = Role.step;
      let size = 1;
      for (let field = at + Field.a; field <= at + Field.c; field++) {
        const operand = items[field] >> 1;
        if (size + inlineSize[operand] <= MOST_EXPRESSION_NODES) size += inlineSize[operand];
        else roles[operand] = Role.storedStep;
      }
      if (roles[node] === Role.inline) inlineSize[node] = size;
    }
  }

  /** Depth first, which keeps most values short-lived. */
  private place(root: number): void {
    const { pending, operands, isDone, roles, lastUse } = this;
    for (pending.push(root); pending.length > 0;) {
      const depth = pending.length;
      const step = pending.items[depth - 1];
      if (step < 0 || isDone[step] === 0) {
        operands.length = 0;
        const size = step < 0 ? 1 + this.collect(this.effects[~step].value >> 1) : this.collectOperands(step);
        for (let index = operands.length - 1; index >= 0; index--) {
          const operand = operands.items[index];
          if (isDone[operand] === 0 && roles[operand] !== Role.load) pending.push(operand);
        }
        if (pending.length > depth) continue;
        for (let index = 0; index < operands.length; index++) {
          const operand = operands.items[index];
          lastUse[operand] = this.position;
          if (--this.otherReaders[operand] === 0) this.freeStores.push(this.storeTo[operand]);
        }
        if (step >= 0) isDone[step] = 1;
        this.order.push(step);
        this.positions.push(this.position);
        this.position += size;
      }
      pending.length--;
    }
  }

  /** Adds the loads and steps at the leaves of an expression to `operands`, and gives its number of nodes. */
  private collect(node: number): number {
    if (this.roles[node] === Role.inline) return node === 0 ? 0 : this.collectOperands(node);
    this.operands.push(node);
    return 0;
  }

  private collectOperands(node: number): number {
    const { items } = this.graph.nodes;
    const at = node * Field.size;
    const size = 1 + this.collect(items[at + Field.a] >> 1) + this.collect(items[at + Field.b] >> 1);
    return items[at + Field.c] === 0 ? size : size + this.collect(items[at + Field.c] >> 1);
  }

  /** A store whose old value is read later only makes a copy, and is done after that read. */
  private deferStores(): Pick<Schedule, "steps" | "positions"> {
    const { graph, effects, order, lastUse } = this;
    const deferred: number[] = [];
    for (let index = 0; index < order.length; index++) {
      const step = order.items[index];
      const effect = step < 0 ? effects[~step] : undefined;
      if (effect?.kind !== "store") continue;
      const lastRead = lastUse[graph.load(effect.address) >> 1];
      if (lastRead <= this.positions.items[index]) continue;
      const copy = graph.node(Op.copy, effect.value, 0, 0, effect.address) >> 1;
      effects[~step] = { ...effect, value: copy << 1 };
      order.items[index] = copy;
      this.roles[copy] = Role.step;
      this.uses[copy] = 1;
      lastUse[copy] = lastRead;
      deferred.push(step);
    }
    const after = groupByKey(this.position, (add) =>
      deferred.forEach((step) => add(lastUse[effects[~step].value >> 1], step)),
    );
    const steps = new Int32Array(order.length + deferred.length);
    const positions = new Int32Array(steps.length);
    for (let index = 0, end = 0; index < order.length; index++) {
      const position = this.positions.items[index];
      positions[end] = position;
      steps[end++] = order.items[index];
      for (let store = after.start[position]; store < after.start[position + 1]; store++) {
        positions[end] = position;
        steps[end++] = after.items[store];
      }
    }
    return { steps, positions };
  }
}

export function schedule(graph: LogicGraph, effects: readonly Effect[]): Schedule {
  return new Scheduler(graph, [...effects]).run();
}
