import type { PredictorModel } from "latchwork";
import { GshareModel } from "latchwork/models";
import type { GshareParameters } from "./parameters.js";

export const gshareModel = (parameters: GshareParameters): PredictorModel => new GshareModel(parameters);
