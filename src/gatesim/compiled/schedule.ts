import { groupByKey, IntList } from "../../netlist/int-list.js";
import { FALSE, Field, type Literal, type LogicGraph, Op } from "./logic-graph.js";

/** What a program does. All but `store` happen in the order given. */
export type Effect =
  /** One bit of state. Every load of that address in the same program sees the old value. */
  | { readonly kind: "store"; readonly address: number; readonly value: Literal }
  /** A word of this cycle's output row. */
  | { readonly kind: "output"; readonly address: number; readonly value: Literal }
  | {
      readonly kind: "write";
      readonly address: number;
      readonly isByte: boolean;
      readonly enable: Literal;
      readonly offset: Literal;
      readonly value: Literal;
    }
  /** Memory reads that must be done, if they are needed at all, before the writes that follow. */
  | { readonly kind: "finishReads"; readonly reads: readonly Literal[] };

/** A program in order: a step is a node, or `~index` for one of the effects. Loads are done where they are used. */
export interface Schedule {
  readonly graph: LogicGraph;
  readonly steps: Int32Array;
  readonly effects: readonly Effect[];
}

export function operandsOf(effect: Effect): Literal[] {
  if (effect.kind === "finishReads") return [];
  return effect.kind === "write" ? [effect.enable, effect.offset, effect.value] : [effect.value];
}

function markLive(graph: LogicGraph, effects: readonly Effect[]): Uint8Array {
  const live = new Uint8Array(graph.size);
  for (const effect of effects) for (const literal of operandsOf(effect)) live[literal >> 1] = 1;
  for (let node = graph.size - 1; node > 0; node--) {
    if (live[node])
      for (let field: number = Field.a; field <= Field.c; field++) live[graph.field(node, field) >> 1] = 1;
  }
  return live;
}

/** Depth first, which keeps most values short-lived. */
export function schedule(graph: LogicGraph, given: readonly Effect[]): Schedule {
  const isLoad = (node: number): boolean => graph.field(node, Field.op) === Op.load;
  const overwritten = new Set(given.flatMap((effect) => (effect.kind === "store" ? [effect.address] : [])));
  const effects = given.map((effect) =>
    effect.kind === "store" &&
    isLoad(effect.value >> 1) &&
    overwritten.has(graph.field(effect.value >> 1, Field.immediate))
      ? { ...effect, value: graph.node(Op.copy, effect.value) }
      : effect,
  );
  const loadOf = effects.map((effect) => (effect.kind === "store" ? graph.load(effect.address) >> 1 : FALSE));
  const live = markLive(graph, effects);

  const order = new IntList();
  /** For a node, the number of steps up to and including it; for a load, up to its last use. */
  const finishedBy = new Int32Array(graph.size);
  const pending = new IntList();
  const isReady = (node: number): boolean => node === 0 || finishedBy[node] > 0 || isLoad(node);
  const noteUse = (literal: Literal): void => {
    if (isLoad(literal >> 1)) finishedBy[literal >> 1] = order.length;
  };
  const compute = (literal: Literal): void => {
    for (pending.push(literal >> 1); pending.length > 0;) {
      const depth = pending.length;
      const node = pending.items[depth - 1];
      if (!isReady(node)) {
        for (let field: number = Field.c; field >= Field.a; field--) {
          if (!isReady(graph.field(node, field) >> 1)) pending.push(graph.field(node, field) >> 1);
        }
        if (pending.length > depth) continue;
        order.push(node);
        finishedBy[node] = order.length;
        for (let field: number = Field.a; field <= Field.c; field++) noteUse(graph.field(node, field));
      }
      pending.length--;
    }
  };

  effects.forEach((effect, index) => {
    if (effect.kind === "finishReads") return effect.reads.filter((read) => live[read >> 1]).forEach(compute);
    operandsOf(effect).forEach(compute);
    if (effect.kind === "store") return;
    order.push(~index);
    operandsOf(effect).forEach(noteUse);
  });

  // Each store goes at the first place where its value is ready and the old one is no longer needed.
  const stores = groupByKey(order.length + 1, (add) =>
    effects.forEach(
      (effect, index) =>
        effect.kind === "store" && add(Math.max(finishedBy[effect.value >> 1], finishedBy[loadOf[index]]), index),
    ),
  );
  const steps = new IntList();
  for (let place = 0; place <= order.length; place++) {
    for (let store = stores.start[place]; store < stores.start[place + 1]; store++) steps.push(~stores.items[store]);
    if (place < order.length) steps.push(order.items[place]);
  }
  return { graph, steps: steps.toArray(), effects };
}
