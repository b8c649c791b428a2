/** A function of two variables, given on a grid. It is linear between the points and beyond the ends. */
export class Table {
  /** Both axes, then a row of values for each x. An axis of one point is given a second, with the same values. */
  private readonly numbers: Float64Array;
  private readonly rows: number;
  private readonly columns: number;

  constructor(xs: readonly number[], ys: readonly number[], valueAt: (row: number, column: number) => number) {
    const rows = (this.rows = Math.max(2, xs.length));
    const columns = (this.columns = Math.max(2, ys.length));
    const numbers = (this.numbers = new Float64Array(rows + columns + rows * columns));
    numbers.set(xs.length > 1 ? xs : [0, 1]);
    numbers.set(ys.length > 1 ? ys : [0, 1], rows);
    for (let row = 0, at = rows + columns; row < rows; row++)
      for (let column = 0; column < columns; column++) numbers[at++] = valueAt(row % xs.length, column % ys.length);
  }

  static constant(value: number): Table {
    return new Table([0], [0], () => value);
  }

  at(x: number, y: number): number {
    const { numbers, rows, columns } = this;
    let row = 0;
    while (row < rows - 2 && x >= numbers[row + 1]) row++;
    let column = rows;
    while (column < rows + columns - 2 && y >= numbers[column + 1]) column++;
    const down = (x - numbers[row]) / (numbers[row + 1] - numbers[row]);
    const across = (y - numbers[column]) / (numbers[column + 1] - numbers[column]);
    const corner = columns + row * columns + column;
    const above = numbers[corner] + across * (numbers[corner + 1] - numbers[corner]);
    const below = numbers[corner + columns] + across * (numbers[corner + columns + 1] - numbers[corner + columns]);
    return above + down * (below - above);
  }
}
