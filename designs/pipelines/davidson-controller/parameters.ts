import type { ParametersOf, ParameterSpecs } from "latchwork";
import { parseReservationTable } from "latchwork/models";

export const parameters = {
  table: {
    summary: "the reservation table",
    default: "X...X./.X...X/..X.../...X..",
    form: "a row for each segment, with / between rows, X for a busy step and a dot for a free one",
    check: (text: string): unknown => parseReservationTable(text),
  },
} as const satisfies ParameterSpecs;

export type DavidsonParameters = ParametersOf<typeof parameters>;
