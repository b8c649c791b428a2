import { IntList } from "../../netlist/int-list.js";
import { FALSE, Field, type Literal, type LogicGraph, Op, TRUE } from "./logic-graph.js";

/** A function of five leaves has a truth table of one word. More leaves were found to save under 1% more. */
const LEAF_TABLES = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];
export const MOST_LEAVES = LEAF_TABLES.length;
const MOST_DIVISORS = 40;
const MOST_COVERS_TRIED = 6;
const EVERYWHERE = -1;

/** Makes the nodes of a new form, and gives its literal. */
export type Formula = () => Literal;

/** The nodes from which another may be rebuilt, with their truth tables over the leaves of a cone. */
export class Divisors {
  readonly nodes: IntList = new IntList();
  /** By node: its table, and the last cone in which that was worked out. */
  private readonly tables: IntList = new IntList();
  private readonly knownIn: IntList = new IntList();
  private cone: number = 0;

  constructor(private readonly graph: LogicGraph) {}

  get isFull(): boolean {
    return this.nodes.length >= MOST_DIVISORS;
  }

  start(leaves: readonly number[]): void {
    while (this.tables.length < this.graph.size) {
      this.tables.push(0);
      this.knownIn.push(0);
    }
    this.nodes.length = 0;
    this.knownIn.items[0] = ++this.cone;
    for (let index = 0; index < leaves.length; index++) this.define(leaves[index], LEAF_TABLES[index], true);
  }

  canEvaluate(node: number): boolean {
    const { graph, cone } = this;
    const knownIn = this.knownIn.items;
    return (
      knownIn[graph.field(node, Field.a) >> 1] === cone &&
      knownIn[graph.field(node, Field.b) >> 1] === cone &&
      knownIn[graph.field(node, Field.c) >> 1] === cone &&
      knownIn[node] !== cone
    );
  }

  evaluate(node: number, isDivisor: boolean): void {
    const { graph } = this;
    const op = graph.field(node, Field.op);
    const a = this.tableOf(graph.field(node, Field.a));
    const b = this.tableOf(graph.field(node, Field.b));
    const c = this.tableOf(graph.field(node, Field.c));
    this.define(node, op === Op.xor ? a ^ b : (a & b) | (~a & c), isDivisor);
  }

  /** A form of `root` with at most `mostNodes` new nodes, if there is one. */
  express(root: number, mostNodes: number): Formula | undefined {
    const target = this.tables.items[root];
    if (target === 0 || target === EVERYWHERE) return () => (target === 0 ? FALSE : TRUE);
    for (let index = 0; index < 2 * this.nodes.length; index++) {
      const literal = this.literalAt(index);
      if (this.tableOf(literal) === target) return () => literal;
    }
    const single = mostNodes >= 1 ? this.oneNode(target, EVERYWHERE) : undefined;
    return single ?? (mostNodes >= 2 ? (this.twoNodes(target, 0) ?? this.twoNodes(~target, 1)) : undefined);
  }

  private define(node: number, table: number, isDivisor: boolean): void {
    this.tables.items[node] = table;
    this.knownIn.items[node] = this.cone;
    if (isDivisor) this.nodes.push(node);
  }

  private tableOf(literal: Literal): number {
    return this.tables.items[literal >> 1] ^ -(literal & 1);
  }

  /** Counts through each divisor and its inverse. */
  private literalAt(index: number): Literal {
    return (this.nodes.items[index >> 1] << 1) | (index & 1);
  }

  /** The literals that are high wherever `table` is. */
  private covers(table: number): Literal[] {
    const found: Literal[] = [];
    for (let index = 0; index < 2 * this.nodes.length; index++)
      if ((table & ~this.tableOf(this.literalAt(index))) === 0) found.push(this.literalAt(index));
    return found;
  }

  /** One node that equals `target` wherever `care` is high. */
  private oneNode(target: number, care: number): Formula | undefined {
    return this.asAnd(target, care, 0) ?? this.asAnd(~target, care, 1) ?? this.asXor(target, care);
  }

  private asAnd(target: number, care: number, inverted: number): Formula | undefined {
    const covers = this.covers(target & care);
    for (let first = 1; first < covers.length; first++) {
      const excess = this.tableOf(covers[first]) & ~target & care;
      for (let second = 0; second < first; second++)
        if ((excess & this.tableOf(covers[second])) === 0)
          return () => this.graph.and(covers[first], covers[second]) ^ inverted;
    }
    return undefined;
  }

  private asXor(target: number, care: number): Formula | undefined {
    const { items: nodes, length } = this.nodes;
    const tables = this.tables.items;
    for (let first = 1; first < length; first++) {
      for (let second = 0; second < first; second++) {
        const wrong = (target ^ tables[nodes[first]] ^ tables[nodes[second]]) & care;
        if (wrong === 0 || wrong === care)
          return () => this.graph.xor(nodes[first] << 1, nodes[second] << 1) ^ Number(wrong !== 0);
      }
    }
    return undefined;
  }

  /** `target` as a literal that covers it, ANDed with one more node. */
  private twoNodes(target: number, inverted: number): Formula | undefined {
    for (const cover of this.covers(target).slice(0, MOST_COVERS_TRIED)) {
      const rest = this.oneNode(target, this.tableOf(cover));
      if (rest) return () => this.graph.and(cover, rest()) ^ inverted;
    }
    return undefined;
  }
}
