export { memorySizes as parameters } from "../in-order/parameters.js";

export const STAGES: readonly string[] = ["IF", "ID", "EX", "MA", "WB"];
