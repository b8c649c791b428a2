import { TOLERANCE } from "./schedule.js";

/** To whole picoseconds, but a check that fails never comes out as 0. */
export const roundSlack = (slack: number): number =>
  slack < -TOLERANCE ? Math.min(-1, Math.round(slack)) : Math.max(0, Math.round(slack));
export const roundTime = (time: number): number => Math.round(time) + 0;
