// Ways from a table or a list into the schematic.
import type { Net } from "../../netlist/logic.js";
import { present, type StepData } from "../data.js";
import type { View } from "../schematic/parts.js";
import { sheetOf } from "../schematic/sheets.js";
import type { App } from "./app.js";

const NOT_FOLLOWING = { path: undefined, step: undefined };

/** By scope. Finding out takes a pass over the module's cells, and each step of a path asks. */
const isDrawn = new Map<number, boolean>();

function moduleIfDrawn({ index }: App, scope: number): View | undefined {
  const view = { kind: "module", scope } as const;
  if (!isDrawn.has(scope)) isDrawn.set(scope, sheetOf(index, view).fullSize === undefined);
  return isDrawn.get(scope) ? view : undefined;
}

export const openView = (app: App, view: View): void =>
  app.go({ tab: "schematic", view, picked: undefined, step: undefined });

/** In their module, or among their neighbours if that is too large to draw. */
export function showNets(app: App, given: readonly Net[], scope: number = app.index.scopeOfNet(given[0])): void {
  const { index } = app;
  // A net inside a library's cell is not drawn, so the cell's outputs stand for it.
  const isInner = (net: Net): boolean => index.driver[net] >= 0 && !index.outputNets(index.driver[net]).includes(net);
  const nets = given.flatMap((net) => (isInner(net) ? index.outputNets(index.driver[net]) : net));
  const view = moduleIfDrawn(app, scope) ?? { kind: "around", nets };
  app.go({ tab: "schematic", view, picked: nets, ...NOT_FOLLOWING });
}

function wholePath(steps: readonly StepData[]): View {
  return {
    kind: "path",
    cells: steps.flatMap(({ cell }) => (cell < 0 ? [] : cell)),
    nets: steps.map(({ net }) => net),
  };
}

/** The whole path as a chain, or one step of it in its module. */
export function followPath(app: App, path: number, step?: number): void {
  const { timing, circuit } = app.data;
  const { steps } = present(timing)!.paths[path];
  const inModule = step === undefined ? undefined : moduleIfDrawn(app, circuit.cells[steps[step].cell]?.scope ?? 0);
  app.go({ tab: "schematic", view: inModule ?? wholePath(steps), picked: undefined, path, step });
}

export function stopFollowing(app: App): void {
  const { view } = app.route;
  app.go({ ...NOT_FOLLOWING, view: view.kind === "path" ? { kind: "module", scope: 0 } : view });
}
