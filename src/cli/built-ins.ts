import { Design } from "../testing/design.js";

/** Source maps are on only for the designs, so that their cells name TypeScript lines and the rest loads quickly. */
export async function loadBuiltIns(): Promise<readonly Design[]> {
  await import("../index.js");
  process.setSourceMapsEnabled(true);
  const exports: unknown[] = Object.values(await import("../../designs/index.js"));
  return exports.filter((each): each is Design => each instanceof Design);
}
