import type { VcdText } from "latchwork";
import type { HarpParameters } from "./parameters.js";

/** Each stage's signal holds its word's address, then whether there is a word, and in ALU/MEM the active slots. */
const STAGES = { IF: "fetch.inIf", RF: "fetch.inRf", ALU: "inAlu", WB: "inWb" };

/** A row for each slot of each stage. In ALU/MEM, an instruction whose guard failed is in brackets. */
export function harpWaveTexts(
  { slots, codeBits }: HarpParameters,
  slotsAt: (address: number) => readonly string[],
): Record<string, VcdText> {
  const rowOf =
    (stage: string, slot: number) =>
    (value: bigint): string => {
      const flags = Number(value) >> codeBits;
      const text = flags & 1 ? slotsAt(Number(value) % 2 ** codeBits)[slot] : "";
      if (text === "" || text === "NOP") return flags & 1 ? "-" : "";
      return stage === "ALU" && !((flags >> (slot + 1)) & 1) ? `[${text}]` : text;
    };
  return Object.fromEntries(
    Object.entries(STAGES).flatMap(([stage, signal]) =>
      Array.from({ length: slots }, (_, slot) => [`${stage}_${slot}`, { signal, text: rowOf(stage, slot) }]),
    ),
  );
}
