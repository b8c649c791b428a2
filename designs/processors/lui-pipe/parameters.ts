import { memoryStages, type MipsSizes } from "../mips/parameters.js";

export { mipsSizes as parameters } from "../mips/parameters.js";

/** Those between RD and WB. */
export const luiStages = ({ cacheCycles }: MipsSizes): string[] => ["EX", ...memoryStages(cacheCycles)];
