import { fromRoot, measure, ratioOf, type Target } from "./measure.js";

export function startUp(): Target[] {
  const [list, node] = measure(
    [process.execPath, fromRoot("dist/src/cli/main.cjs"), "list"],
    [process.execPath, "-e", "0"],
  );
  return [ratioOf("latchwork list / node -e 0", list, node, 4)];
}
