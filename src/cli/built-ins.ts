import { Design } from "../testing/design.js";

/** Source maps make the designs' cells name TypeScript lines. They are slow to read, so nothing else has them. */
export async function loadBuiltIns({ withSourceMaps = true }: { withSourceMaps?: boolean } = {}): Promise<
  readonly Design[]
> {
  await import("../index.js");
  if (withSourceMaps) process.setSourceMapsEnabled(true);
  const exports: unknown[] = Object.values(await import("../../designs/index.js"));
  return exports.filter((each): each is Design => each instanceof Design);
}
