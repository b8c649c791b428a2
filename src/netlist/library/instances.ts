import { type Netlist, oncePerNetlist, type Signal } from "../netlist.js";
import type { Library } from "./library.js";

/** The netlist's signals, and one for each port of each library cell. */
export const signalsWithPins = oncePerNetlist(({ scopes, signals }: Netlist): readonly Signal[] =>
  signals.concat(
    scopes.flatMap(({ libraryCell, pins, source }, scope) =>
      [...(libraryCell?.ports ?? [])].map(([name, { pins: bits, offset }]): Signal => {
        const role = libraryCell!.pins[bits[0]].isOutput ? "output" : "input";
        return { name, scope, role, nets: bits.map((pin) => pins![pin]), offset, source };
      }),
    ),
  ),
);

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
