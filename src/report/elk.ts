// The layout library, as Node loads it. A page has it as a script.
import { createRequire } from "node:module";
import type { Layouter } from "./schematic/layout.js";

export const ELK_SCRIPT = "elkjs/lib/elk.bundled.js";

export function startLayouter(): Layouter {
  const Elk = createRequire(import.meta.url)(ELK_SCRIPT) as new () => Layouter;
  return new Elk();
}
