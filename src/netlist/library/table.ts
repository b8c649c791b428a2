/** The start of the segment that holds `value`, or of the nearer end one. */
function segmentOf(axis: readonly number[], value: number): number {
  let index = 0;
  while (index < axis.length - 2 && value >= axis[index + 1]) index++;
  return index;
}

/** A function of two variables, given on a grid. It is linear between the points and beyond the ends. */
export class Table {
  /** `values` holds a row for each of `xs`. An axis of one point has no effect. */
  constructor(
    private readonly xs: readonly number[],
    private readonly ys: readonly number[],
    private readonly values: readonly number[],
  ) {}

  static constant(value: number): Table {
    return new Table([0], [0], [value]);
  }

  at(x: number, y: number): number {
    const { xs, ys } = this;
    if (xs.length === 1) return this.inRow(0, segmentOf(ys, y), y);
    const row = segmentOf(xs, x);
    const column = segmentOf(ys, y);
    const below = this.inRow(row, column, y);
    return below + ((this.inRow(row + 1, column, y) - below) * (x - xs[row])) / (xs[row + 1] - xs[row]);
  }

  private inRow(row: number, column: number, y: number): number {
    const { ys, values } = this;
    const at = row * ys.length + column;
    if (ys.length === 1) return values[at];
    return values[at] + ((values[at + 1] - values[at]) * (y - ys[column])) / (ys[column + 1] - ys[column]);
  }
}
