import { groupByKey, type Grouping, IntList } from "../../netlist/int-list.js";

/** Four values take two bits, and a character holds sixteen. */
const PER_CHARACTER = 8;

/** The states found so far, numbered in the order of finding, and the moves between them. */
export class StateGraph {
  private readonly numbers: Map<string, number> = new Map();
  private readonly keys: string[] = [];
  private readonly parents: IntList = new IntList();
  private readonly from: IntList = new IntList();
  private readonly to: IntList = new IntList();
  private readonly codes: number[];
  private movesInto?: Grouping;

  constructor(private readonly stateSize: number) {
    this.codes = new Array<number>(Math.ceil(stateSize / PER_CHARACTER));
  }

  get count(): number {
    return this.keys.length;
  }

  /** `parent` is -1 for the first state. */
  add(state: Uint8Array, parent: number): void {
    const codes = this.codes.fill(0);
    for (let index = 0; index < state.length; index++) codes[index >> 3] |= state[index] << (2 * (index & 7));
    const key = String.fromCharCode(...codes);
    let number = this.numbers.get(key);
    if (number === undefined) {
      this.numbers.set(key, (number = this.keys.push(key) - 1));
      this.parents.push(parent);
    }
    if (parent < 0) return;
    this.from.push(parent);
    this.to.push(number);
  }

  read(number: number, state: Uint8Array = new Uint8Array(this.stateSize)): Uint8Array {
    for (let index = 0; index < state.length; index++) state[index] = this.valueIn(number, index);
    return state;
  }

  /** The way by which a state was first found, which is a shortest one. */
  pathTo(number: number): Uint8Array[] {
    const path: Uint8Array[] = [];
    for (let at = number; at >= 0; at = this.parents.items[at]) path.push(this.read(at));
    return path.reverse();
  }

  valueIn(number: number, index: number): number {
    return (this.keys[number].charCodeAt(index >> 3) >> (2 * (index & 7))) & 3;
  }

  /** For each state, 1 if some goal can be reached from it. Ask only when the graph is whole. */
  leadingTo(isGoal: (number: number) => boolean): Uint8Array {
    const { start, items } = (this.movesInto ??= groupByKey(this.count, (add) =>
      this.to.view().forEach((to, move) => add(to, this.from.items[move])),
    ));
    const reaches = new Uint8Array(this.count);
    const pending = new IntList();
    const reach = (state: number): void => {
      if (!reaches[state]) pending.push(state);
      reaches[state] = 1;
    };
    for (let state = 0; state < this.count; state++) if (isGoal(state)) reach(state);
    while (pending.length > 0) {
      const state = pending.pop();
      for (let move = start[state]; move < start[state + 1]; move++) reach(items[move]);
    }
    return reaches;
  }
}
