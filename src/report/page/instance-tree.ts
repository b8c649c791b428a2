import type { CircuitIndex } from "../circuit-index.js";
import { button, element, link } from "./dom.js";

/** Which instances are unfolded, for a list or a table of them. */
export class InstanceTree {
  private readonly unfolded: Set<number> = new Set([0]);

  constructor(
    private readonly index: CircuitIndex,
    private readonly changed: () => void,
  ) {}

  reveal(scope: number): void {
    for (const above of this.index.lineOf(scope).slice(0, -1)) this.unfolded.add(above);
  }

  /** The instances on show, each after its parent. */
  visible(order: (a: number, b: number) => number = (a, b) => a - b): number[] {
    const found: number[] = [];
    for (const pending = [0]; pending.length > 0;) {
      const scope = pending.pop()!;
      found.push(scope);
      for (const child of this.unfolded.has(scope) ? this.index.childrenOf[scope].toSorted(order).reverse() : [])
        pending.push(child);
    }
    return found;
  }

  entry(scope: number, choose: () => void): HTMLElement {
    const { index, unfolded } = this;
    const { name, module } = index.data.scopes[scope];
    const toggle = (): void => {
      if (!unfolded.delete(scope)) unfolded.add(scope);
      this.changed();
    };
    const fold = button(unfolded.has(scope) ? "▾" : "▸", toggle, `${unfolded.has(scope) ? "Fold" : "Unfold"} ${name}`);
    return element(
      "div",
      { class: "entry", style: `padding-left:${14 * (index.lineOf(scope).length - 1)}px` },
      index.childrenOf[scope].length > 0 ? fold : element("span"),
      link(name, choose),
      scope > 0 && element("small", {}, module),
    );
  }
}
