// What can be wrong with one state, or with one move from it.
import type { SourceLocation } from "../../netlist/errors.js";
import { channelsOf, describeOutOfTurn, isOffering } from "../../netlist/handshakes/channels.js";
import { hazardousNets } from "../../netlist/handshakes/control.js";
import { HIGH, type Logic, type Net } from "../../netlist/logic.js";
import { netPath } from "../../netlist/names.js";
import { explainUnknown } from "../explain-unknown.js";
import { describeCollision, mergeInputs } from "../handshakes/collisions.js";
import type { GateModel } from "./gate-model.js";

/** Something wrong that some order of the gates leads to. */
export interface Flaw {
  /** What failed. `"unknown"` is a gate of the control that is X. */
  readonly kind: "hazard" | "protocol" | "bundling" | "deadlock" | "oscillation" | "unknown";
  /** The gate, the part or the channel. */
  readonly name: string;
  /** What happened, in words. */
  readonly problem: string;
  /** The line to look at. */
  readonly location: SourceLocation | undefined;
}

/** The nets of `along` change with the first. */
export type Move = readonly [net: Net, value: Logic, along?: readonly Net[]];

function findUnknown(model: GateModel, state: Uint8Array): Flaw | undefined {
  const { netlist, slow } = model;
  const net = slow.find((each) => state[each] > HIGH && hazardousNets(netlist).has(each));
  if (net === undefined) return undefined;
  const name = netPath(netlist, net);
  const problem = `"${name}" is unknown (X). ${explainUnknown(netlist, state, [net])}`;
  return { kind: "unknown", name, problem, location: netlist.cells.source[netlist.driver[net]] };
}

function findHazard(
  model: GateModel,
  excited: readonly Move[],
  [fired, value]: Move,
  next: Uint8Array,
): Flaw | undefined {
  const { netlist } = model;
  const disabled = excited.find(
    ([net, to]) => net !== fired && hazardousNets(netlist).has(net) && model.target(next, net) !== to,
  );
  if (!disabled) return undefined;
  const [name, cell] = [netPath(netlist, disabled[0]), netlist.driver[disabled[0]]];
  const problem = `the ${netlist.kindNameOf(cell)} that drives "${name}" was about to ${disabled[1] === HIGH ? "rise" : "fall"}, and was disabled when "${netPath(netlist, fired)}" ${value === HIGH ? "rose" : "fell"}`;
  return { kind: "hazard", name, problem, location: netlist.cells.source[cell] };
}

function findChannelFlaw(model: GateModel, state: Uint8Array, next: Uint8Array): Flaw | undefined {
  const { netlist } = model;
  for (const { name, protocol, request, acknowledge, data, source: location } of channelsOf(netlist)) {
    const [requestMoved, acknowledgeMoved] = [
      next[request] !== state[request],
      next[acknowledge] !== state[acknowledge],
    ];
    const wasLevel = state[request] === state[acknowledge];
    if (requestMoved !== acknowledgeMoved && requestMoved !== wasLevel) {
      const fault = requestMoved
        ? describeOutOfTurn(protocol, "request", next[request])
        : describeOutOfTurn(protocol, "acknowledge", next[acknowledge]);
      return { kind: "protocol", name, problem: `on channel "${name}", ${fault}`, location };
    }
    if (acknowledgeMoved || !isOffering(protocol, state[request], state[acknowledge])) continue;
    const changed = data.find((net) => next[net] !== state[net]);
    if (changed === undefined) continue;
    const problem = `on channel "${name}", its data, at "${netPath(netlist, changed)}", changed before the acknowledge`;
    return { kind: "bundling", name, problem, location };
  }
  return undefined;
}

function findOscillation({ netlist, oscillating }: GateModel): Flaw | undefined {
  if (oscillating === undefined) return undefined;
  const name = netPath(netlist, oscillating);
  const problem = `"${name}" never settles, in a loop of gates and open latches that are taken to need no time`;
  return { kind: "oscillation", name, problem, location: netlist.cells.source[netlist.driver[oscillating]] };
}

function findCollision({ netlist }: GateModel, state: Uint8Array, next: Uint8Array): Flaw | undefined {
  for (const [request, inputs] of mergeInputs(netlist)) {
    if (state[request] === HIGH || next[request] !== HIGH) continue;
    for (const input of inputs) {
      const fault = describeCollision(netlist, input, next);
      if (fault === undefined) continue;
      const problem = `${fault} If input ports do take turns, name them with exclusive, or --exclusive.`;
      return { kind: "protocol", name: input.merge.name, problem, location: input.merge.source };
    }
  }
  return undefined;
}

export function findFlawAtReset(model: GateModel, state: Uint8Array): Flaw | undefined {
  return findOscillation(model) ?? findUnknown(model, state);
}

/** `excited` are the gates that could fire in `state`. A cause is looked for before what follows from it. */
export function findFlawInMove(
  model: GateModel,
  state: Uint8Array,
  excited: readonly Move[],
  move: Move,
  next: Uint8Array,
): Flaw | undefined {
  return (
    findCollision(model, state, next) ??
    findOscillation(model) ??
    findChannelFlaw(model, state, next) ??
    findHazard(model, excited, move, next) ??
    findUnknown(model, next)
  );
}
