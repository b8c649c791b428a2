import type { Assembly } from "latchwork";

/** A statement whose size may depend on where the labels fall. Positions and sizes are in the code's own units. */
export interface Stretch {
  readonly labels: readonly string[];
  /** For `.org`, the position of what follows. */
  readonly resumeAt?: number;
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
      if (item.resumeAt !== undefined) item.size = Math.max(0, item.resumeAt - position);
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
}
