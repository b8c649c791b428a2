import type { Net } from "../logic.js";
import { isPort, type Netlist, oncePerNetlist } from "../netlist.js";
import type { Library } from "./library.js";

/** For each scope that is a library cell, the net on each of its pins. */
export const libraryPinNets = oncePerNetlist(({ scopes, signals }: Netlist): readonly (Net[] | undefined)[] => {
  const nets = scopes.map(({ libraryCell }) => libraryCell && new Array<Net>(libraryCell.pins.length));
  for (const signal of signals) {
    const port = isPort(signal) ? scopes[signal.scope].libraryCell?.ports.get(signal.name) : undefined;
    port?.pins.forEach((pin, bit) => (nets[signal.scope]![pin] = signal.nets[bit]));
  }
  return nets;
});

/** The first one's units and wire loads hold for the whole design. */
export const librariesOf = oncePerNetlist(({ scopes }: Netlist): readonly Library[] => [
  ...new Set([...(scopes[0].libraries ?? []), ...scopes.flatMap((scope) => scope.libraryCell?.library ?? [])]),
]);

/** An instance's name as timing tools write it, with a slash between levels. */
export function instancePath({ scopes }: Netlist, scope: number): string {
  let path = scopes[scope].name;
  for (let at = scopes[scope].parent; at > 0; at = scopes[at].parent) path = `${scopes[at].name}/${path}`;
  return path;
}
