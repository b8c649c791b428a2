import type { Model } from "latchwork";

/** What the modulator must do, in plain TypeScript: each period's levels are planned at the end of the one before. */
export function pwmModel(width: number): Model {
  const plan = (duty: bigint): boolean[] => Array.from({ length: 2 ** width }, (_, cycle) => cycle < duty);
  return () => {
    let levels = plan(0n);
    // This runs once a cycle. It gives the outputs as they are before the clock rises.
    return ({ duty }) => {
      const pulse = levels.shift();
      if (levels.length === 0) levels = plan(duty);
      return { pulse };
    };
  };
}
