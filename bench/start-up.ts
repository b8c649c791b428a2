import { fromRoot, measure, ratioOf, runOnce, type Target } from "./measure.js";

export function startUp(): Target[] {
  const [list, node] = measure(
    [process.execPath, fromRoot("dist/src/cli/main.cjs"), "list"],
    [process.execPath, "-e", "0"],
  );
  const { step, operator, stack } = JSON.parse(
    runOnce([process.execPath, fromRoot("bench/calls.js")]).stdout,
  ) as Record<string, number>;
  const against = (name: string, time: number): Target => ({
    name: `${name} / new Error().stack`,
    value: time / stack,
    detail: `${time.toPrecision(2)} us against ${stack.toPrecision(2)} us`,
  });
  return [
    ratioOf("latchwork list / node -e 0", list, node, 4),
    against("set, tick and get", step),
    against("elaborating one operator with its source line", operator),
  ];
}
