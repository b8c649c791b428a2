// The usual reasons why a ring of parts stops: it has no token, or no room for one to move.
import { listSome, type SourceLocation } from "../../netlist/errors.js";
import { type ChannelWires, isIdle, isOffered } from "../../netlist/handshakes/channels.js";
import { bitsToInteger } from "../../netlist/integers.js";
import { areKnown } from "../host-values.js";
import type { Part, PartMap, PartPort } from "./parts.js";

export interface Cause {
  readonly problem: string;
  readonly cure: string;
  readonly location: SourceLocation | undefined;
}

/** The inputs through which a ring enters its parts, in the order of flow. */
type Ring = readonly PartPort[];

/** Breadth first and backwards from each start, so that the ring is a shortest one through it. */
function findRing(map: PartMap, starts: readonly Part[], admits: (input: PartPort) => boolean): Ring | undefined {
  for (const start of starts) {
    const onward = new Map<Part, PartPort>();
    const reached = new Set([start]);
    for (const part of reached)
      for (const port of part.inputs) {
        const sender = map.senderOf(port)?.part;
        if (!sender || onward.has(sender) || !admits({ part, port })) continue;
        onward.set(sender, { part, port });
        reached.add(sender);
      }
    if (!onward.has(start)) continue;
    const ring = [onward.get(start)!];
    while (ring.at(-1)!.part !== start) ring.push(onward.get(ring.at(-1)!.part)!);
    const earliest = Math.min(...ring.map(({ part }) => part.scope));
    const first = ring.findIndex(({ part }) => part.scope === earliest);
    return [...ring.slice(first), ...ring.slice(0, first)];
  }
  return undefined;
}

function showRing(ring: Ring): string {
  const names = ring.map(({ part }) => `"${part.name}"`);
  return `the ring ${names.length > 12 ? `of ${listSome(names)}` : [...names, names[0]].join(" > ")}`;
}

/** The number of the input that a selectInput has been told to take from. Its control is the last. */
function chosenInput({ inputs }: Part, values: Uint8Array): number | undefined {
  const control = inputs.at(-1)!;
  const bits = control.data.map((net) => values[net]);
  const isTold = isOffered(control, values) && areKnown(bits);
  return isTold ? Number(bitsToInteger(bits, false)) : undefined;
}

/** Whether a part can send nothing until a token comes on this input. */
function isNeeded({ part, port }: PartPort, values: Uint8Array): boolean {
  const index = part.inputs.indexOf(port);
  if (part.kind === "SelectInput") return index === (chosenInput(part, values) ?? part.inputs.length - 1);
  if (part.kind === "Poll" || part.kind === "ConditionalJoin") return index === 0;
  return part.kind === "Join" || part.inputs.length === 1;
}

function describeEmpty(ring: Ring, values: Uint8Array): Cause {
  const select = ring.find(({ part, port }) => part.kind === "SelectInput" && port !== part.inputs.at(-1))?.part;
  if (select)
    return {
      problem: `"${select.name}" is told to take from its input ${chosenInput(select, values)}, but ${showRing(ring)} has no token`,
      cure: "Its control must let a token into the ring first. Check the value of the initialToken(): the first input is for 0.",
      location: select.source,
    };
  const primer = ring.find(({ part }) => part.kind === "InitialToken")?.part;
  return {
    problem: `${showRing(ring)} has ${primer ? `lost the token of "${primer.name}"` : "no token"}`,
    cure: primer ? "Send a token back round for each one that leaves." : "Add an initialToken() to it.",
    location: (primer ?? ring[0].part).source,
  };
}

/** A ring through one of `suspects` that cannot move, whatever happens outside it. */
export function findStoppedRing(map: PartMap, suspects: readonly Part[], values: Uint8Array): Cause | undefined {
  const awaitsReceiver = ({ request, acknowledge }: ChannelWires): boolean => values[request] !== values[acknowledge];
  // Either each part waits for the next to take a token, or one token has spread all the way round to its own tail.
  const full =
    findRing(map, suspects, ({ port }) => awaitsReceiver(port)) ??
    findRing(map, suspects, ({ port }) => !awaitsReceiver(port) && !isIdle(port, values));
  if (full)
    return {
      problem: `${showRing(full)} has no empty stage`,
      cure: "Add a latchStage() to it, or let fewer tokens in. One token needs two stages, or three Muller stages.",
      location: full[0].part.source,
    };
  const empty = findRing(map, suspects, (input) => isIdle(input.port, values) && isNeeded(input, values));
  return empty && describeEmpty(empty, values);
}
