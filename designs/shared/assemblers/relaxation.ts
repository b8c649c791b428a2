import { type Assembly, LatchworkError, type SourceLocation } from "latchwork";

/** A statement whose size may depend on where the labels fall. Positions and sizes are in the code's own units. */
export interface Stretch {
  readonly labels: readonly string[];
  /** For `.org`, the position of what follows, and the place to blame if the code has passed it. */
  readonly org?: { readonly position: number; readonly at: SourceLocation };
  position: number;
  size: number;
}

/** Places the labels, and lengthens the items that do not fit, until all do. Nothing shrinks, so it ends. */
export function relax<Item extends Stretch>(
  assembly: Assembly,
  items: readonly Item[],
  addressOf: (position: number) => number,
  sizeNeeded: (item: Item) => number | undefined,
): void {
  for (let hasGrown = true; hasGrown;) {
    let position = 0;
    for (const item of items) {
      for (const label of item.labels) assembly.place(label, addressOf(position));
      if (item.org) item.size = Math.max(0, item.org.position - position);
      item.position = position;
      position += item.size;
    }
    hasGrown = false;
    for (const item of items) {
      const needed = assembly.attempt(() => sizeNeeded(item)) ?? 0;
      hasGrown ||= needed > item.size;
      item.size = Math.max(item.size, needed);
    }
  }
  for (const { org, position } of items)
    assembly.attempt(() => {
      if (!org || position <= org.position) return;
      const problem = `.org cannot go back, and the code before it reaches address ${addressOf(position)}`;
      throw new LatchworkError(problem, undefined, org.at);
    });
}
