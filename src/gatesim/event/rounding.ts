// To whole picoseconds. A sum of fractions may lie a hair to either side of the whole number that it stands for.
const HAIR = 1e-6;

export const roundDown = (time: number): number => Math.floor(time + HAIR);
export const roundUp = (time: number): number => Math.ceil(time - HAIR);
