/**
 * The chunk numbers issued in each ideal cycle, given each chunk's unit. In a cycle every unit takes its oldest chunk,
 * if that lies in the window of `columns` chunks that starts at the oldest unissued one.
 */
export function idealCycles(units: readonly number[], columns: number): number[][] {
  if (!Number.isInteger(columns) || columns < 1)
    throw new Error(`the number of columns must be a whole number from 1 up, not ${columns}`);
  const cycles: number[][] = [];
  const cycleOf = new Uint32Array(units.length);
  const unitFreeAt = new Map<number, number>();
  let inWindowAt = 0;
  units.forEach((unit, chunk) => {
    // A chunk enters the window once every chunk at least `columns` before it has gone.
    if (chunk >= columns) inWindowAt = Math.max(inWindowAt, cycleOf[chunk - columns] + 1);
    const cycle = Math.max(inWindowAt, unitFreeAt.get(unit) ?? 0);
    cycleOf[chunk] = cycle;
    unitFreeAt.set(unit, cycle + 1);
    (cycles[cycle] ??= []).push(chunk);
  });
  return cycles;
}
