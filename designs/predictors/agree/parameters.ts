import type { ParametersOf, ParameterSpecs } from "latchwork";
import { btbSizes, gshareSizes } from "../common-parameters.js";

export const parameters = { ...gshareSizes, ...btbSizes } as const satisfies ParameterSpecs;

export type AgreeParameters = ParametersOf<typeof parameters>;
