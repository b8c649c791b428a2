// Resubstitution: each node is expressed anew in terms of its neighbours, wherever that frees more nodes than it adds.
import { IntList } from "../../netlist/int-list.js";
import { Divisors, type Formula, MOST_LEAVES } from "./divisors.js";
import { FALSE, Field, isLogicOp, type Literal, LogicGraph, Op } from "./logic-graph.js";

/** A net with more readers than this is a control signal, whose readers have little to do with each other. */
const MOST_READERS_TRIED = 24;
const MOST_CONE_NODES = 40;
const NONE = -1;

class Simplifier {
  /** The simplified nodes, among which are some that nothing uses any more. */
  readonly result: LogicGraph = new LogicGraph();
  private readonly uses: IntList = new IntList();
  /** Each node's readers, as linked pairs of reader and next entry, the newest first. */
  private readonly firstReader: IntList = new IntList();
  private readonly readers: IntList = new IntList();
  private readonly seenIn: IntList = new IntList();
  private window: number = 0;
  private readonly leaves: number[] = [];
  private readonly cone: number[] = [];
  private readonly pending: IntList = new IntList();
  private readonly divisors: Divisors = new Divisors(this.result);

  constructor() {
    this.registerNewNodes();
  }

  /** The best form of `literal`, which will have `readers` more uses. Its operands lose the use that was kept for it. */
  adopt(literal: Literal, operands: readonly Literal[], readers: number): Literal {
    this.registerNewNodes();
    const root = literal >> 1;
    const isNew = this.uses.items[root] === 0;
    this.addUses(root, readers);
    for (const operand of operands) this.addUses(operand >> 1, -1);
    if (!isNew || !isLogicOp(this.result.field(root, Field.op))) return literal;
    const formula = this.findCheaperForm(root, readers);
    if (!formula) return literal;
    const better = formula();
    this.registerNewNodes();
    this.addUses(better >> 1, readers);
    this.addUses(root, -readers);
    return better ^ (literal & 1);
  }

  private registerNewNodes(): void {
    const { result, firstReader, readers } = this;
    for (let node = this.uses.length; node < result.size; node++) {
      this.uses.push(0);
      this.seenIn.push(0);
      firstReader.push(NONE);
      for (let field: number = Field.a; field <= Field.b && isLogicOp(result.field(node, Field.op)); field++) {
        const operand = result.field(node, field) >> 1;
        readers.push(node);
        readers.push(firstReader.items[operand]);
        firstReader.items[operand] = readers.length - 2;
      }
    }
  }

  /** A node uses its operands only while it is in use itself. */
  private addUses(root: number, count: number): void {
    const { pending, result } = this;
    const uses = this.uses.items;
    for (let node = root, change = count; ; node = pending.pop(), change = Math.sign(count)) {
      const before = uses[node];
      uses[node] += change;
      if (node !== 0 && (before === 0) !== (uses[node] === 0))
        for (let field: number = Field.a; field <= Field.c; field++) pending.push(result.field(node, field) >> 1);
      if (pending.length === 0) return;
    }
  }

  /** Grows a cone behind `root`, and looks for a new form each time that paths have closed within it, and at the end. */
  private findCheaperForm(root: number, readers: number): Formula | undefined {
    const { leaves, cone } = this;
    cone.length = leaves.length = 0;
    this.seenIn.items[0] = this.seenIn.items[root] = ++this.window;
    this.expand(root);
    for (let hasClosed = false; ;) {
      const next = this.cheapestLeaf();
      const added = next === NONE ? Infinity : this.newOperands(leaves[next]);
      const isLast = leaves.length - 1 + added > MOST_LEAVES || cone.length === MOST_CONE_NODES;
      const formula = isLast || (hasClosed && added > 0) ? this.expressInCone(root, readers) : undefined;
      if (formula || isLast) return formula;
      hasClosed = added === 0;
      this.expand(leaves.splice(next, 1)[0]);
    }
  }

  private expand(node: number): void {
    const seenIn = this.seenIn.items;
    this.cone.push(node);
    for (let field: number = Field.a; field <= Field.c; field++) {
      const operand = this.result.field(node, field) >> 1;
      if (seenIn[operand] !== this.window) this.leaves.push(operand);
      seenIn[operand] = this.window;
    }
  }

  private newOperands(node: number): number {
    let count = 0;
    for (let field: number = Field.a; field <= Field.c; field++)
      if (this.seenIn.items[this.result.field(node, field) >> 1] !== this.window) count++;
    return count;
  }

  /** The position of the leaf that would add the fewest new ones, and of those the nearest to the root. */
  private cheapestLeaf(): number {
    const { leaves, result } = this;
    let [best, lowest] = [NONE, Infinity];
    for (let index = 0; index < leaves.length; index++) {
      if (!isLogicOp(result.field(leaves[index], Field.op))) continue;
      const cost = this.newOperands(leaves[index]) * result.size - leaves[index];
      if (cost < lowest) [best, lowest] = [index, cost];
    }
    return best;
  }

  private expressInCone(root: number, readers: number): Formula | undefined {
    const { cone, leaves, divisors, result } = this;
    const uses = this.uses.items;
    // With the leaves held on to, what dies with the root is what a new form would save.
    for (const leaf of leaves) uses[leaf]++;
    this.addUses(root, -readers);
    let saving = 0;
    divisors.start(leaves);
    for (const node of cone.sort((a, b) => a - b)) {
      divisors.evaluate(node, uses[node] > 0);
      if (uses[node] === 0) saving += result.field(node, Field.op) === Op.mux ? 3 : 1;
    }
    this.addSideDivisors();
    this.addUses(root, readers);
    for (const leaf of leaves) uses[leaf]--;
    return divisors.express(root, saving - 1);
  }

  /** Nodes outside the cone that read only divisors are divisors too. */
  private addSideDivisors(): void {
    const { divisors } = this;
    const [uses, readers] = [this.uses.items, this.readers.items];
    for (let index = 0; index < divisors.nodes.length && !divisors.isFull; index++) {
      let entry = this.firstReader.items[divisors.nodes.items[index]];
      for (let tried = 0; entry !== NONE && tried < MOST_READERS_TRIED; tried++, entry = readers[entry + 1])
        if (uses[readers[entry]] > 0 && divisors.canEvaluate(readers[entry])) divisors.evaluate(readers[entry], true);
    }
  }
}

/** A graph with fewer nodes behind `roots`, and each old literal's new one. Other literals become `FALSE`. */
export function simplify(
  graph: LogicGraph,
  roots: readonly Literal[],
): { graph: LogicGraph; translate: (literal: Literal) => Literal } {
  const uses = graph.countUses(roots);
  const simplifier = new Simplifier();
  const renamed = new Int32Array(graph.size);
  const translate = (literal: Literal): Literal => renamed[literal >> 1] ^ (literal & 1);
  const operands = [FALSE, FALSE, FALSE];
  for (let node = 1; node < graph.size; node++) {
    if (uses[node] === 0) continue;
    for (let index = 0; index < 3; index++) operands[index] = translate(graph.field(node, Field.a + index));
    renamed[node] = simplifier.adopt(simplifier.result.like(graph, node, operands), operands, uses[node]);
  }
  return { graph: simplifier.result, translate };
}
