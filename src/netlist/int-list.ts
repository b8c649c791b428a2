/** A growable list of 32-bit integers. */
export class IntList {
  items: Int32Array = new Int32Array(64);
  length: number = 0;

  push(value: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = value;
  }

  /** Makes room for `count` more, and gives the array. */
  reserve(count: number): Int32Array {
    if (this.length + count > this.items.length)
      this.items = resized(this.items, Math.max(2 * this.items.length, this.length + count));
    return this.items;
  }

  /** Adds `count` items for the caller to fill in, and gives the array. */
  extend(count: number): Int32Array {
    const items = this.reserve(count);
    this.length += count;
    return items;
  }

  pop(): number {
    return this.items[--this.length];
  }

  /** The items, without a copy: valid until the next push. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  /** The same, but it leaves the list empty. */
  takeAll(): Int32Array {
    const items = this.view();
    this.length = 0;
    return items;
  }

  toArray(): Int32Array {
    return this.items.slice(0, this.length);
  }
}

/** Values grouped by key: those of key k are `items[start[k]]` up to `items[start[k + 1]]`. */
export interface Grouping {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** Calls `forEachPair` twice, once to count and once to fill, so that no list is allocated for each key. */
export function groupByKey(
  keyCount: number,
  forEachPair: (add: (key: number, value: number) => void) => void,
): Grouping {
  const start = new Int32Array(keyCount + 2);
  forEachPair((key) => start[key + 2]++);
  for (let key = 2; key < start.length; key++) start[key] += start[key - 1];
  const items = new Int32Array(start[keyCount + 1]);
  forEachPair((key, value) => (items[start[key + 1]++] = value));
  return { start: start.subarray(0, keyCount + 1), items };
}

/** A longer copy, with zeros after the items. */
export function resized<T extends Uint8Array | Int32Array | Float64Array>(items: T, length: number): T {
  const longer = new (items.constructor as new (length: number) => T)(length);
  longer.set(items);
  return longer;
}
