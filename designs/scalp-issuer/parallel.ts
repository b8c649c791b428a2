import { type Bit, cell, type Channel, defineModule, instance, type Module, type UInt, vec } from "latchwork";
import { compute, latchStage, selectOutput, sequence } from "latchwork/parts";
import { wordOf } from "../shared/circuits/words.js";
import { BranchController, Controller, type Wires } from "./controllers.js";
import { CrossbarRow } from "./crossbar.js";
import { ForkedFifo, type Slot } from "./forked-fifo.js";
import { type CounterPorts, LayerCounter, LAYERS } from "./layer-counter.js";
import { type IssuerParameters, type Unit, UNITS } from "./parameters.js";
import { type Instruction, type IssuerPorts, issuerPorts, takesImmediates } from "./ports.js";

/** Sends a branch to its unit, and holds back the acknowledge until the outcome has come. Gives the signal for "taken". */
function resolveBranch(branch: Channel, unit: Channel, outcomes: Channel<UInt>): Bit {
  const [sent, awaited] = sequence("resolve", branch, 2, { overlap: true });
  unit.assign(sent);
  // With a stage of its own, the outcome may come before the unit's acknowledge or after.
  const outcome = latchStage("outcome", outcomes);
  const [stays, jumps] = selectOutput("direction", compute("known", outcome), outcome.data).map((way, index) => {
    way.ack.assign(cell.cElement(awaited.req, way.req, { reset: 0, name: index === 0 ? "stays" : "jumps" }));
    return way.ack;
  });
  awaited.ack.assign(cell.or(stays, jumps));
  return jumps;
}

/** The cells that may acknowledge a column: its own in each layer, and those before them that own immediates. */
function takersOf(controllers: readonly Wires[], columns: number, column: number): Bit[] {
  const cells = LAYERS.length * columns;
  return LAYERS.flatMap((_, layer) => {
    const at = layer * columns + column;
    return controllers.flatMap((each) => [
      each.accepted.bit(at),
      ...("pairAccepted" in each ? [each.pairAccepted.bit(at), each.pairAccepted.bit((at + cells - 1) % cells)] : []),
      ...("deleted" in each ? [each.deleted.bit(at)] : []),
    ]);
  });
}

function placeController(parameters: IssuerParameters, unit: Unit, slots: readonly Slot[]): Wires {
  const { variant, columns } = parameters;
  const [isFull, hasPairs] = [variant === "full", takesImmediates(parameters, unit)];
  const isLeader = isFull && unit === "branch";
  const across = (pick: (slot: Slot) => Bit): UInt => wordOf(slots.map(pick));
  const module = isLeader
    ? BranchController(columns)
    : Controller(columns, { takesImmediates: hasPairs, trails: isFull });
  return instance(`${unit}Control`, module, {
    mine: across(({ owner }) => owner.bit(UNITS.indexOf(unit))),
    ...(hasPairs && { alone: across(({ alone }) => alone), paired: across(({ paired }) => paired) }),
    ...(isLeader && { target: across(({ target }) => target) }),
  });
}

function placeRow(
  parameters: IssuerParameters,
  unit: Unit,
  slots: readonly Slot[],
  controller: Wires,
): Channel<Instruction> {
  const row = instance(`${unit}Row`, CrossbarRow(parameters, unit), {
    requests: controller.requests,
    chunks: vec(slots.map(({ chunk }) => chunk)),
    ...("pairRequests" in controller && { pairRequests: controller.pairRequests }),
    ...("jumps" in controller && { addresses: vec(slots.map(({ address }) => address)) }),
  });
  return row.out;
}

/** The simplified issuer and the full one. `Counter` is a parameter so that a faulty one can be tried in its place. */
export function ParallelIssuer(
  parameters: IssuerParameters,
  Counter: (takers: number) => Module<CounterPorts> = LayerCounter,
): Module<IssuerPorts> {
  const { variant, columns } = parameters;
  return defineModule("ScalpIssuer", issuerPorts(parameters), (io) => {
    const queue = instance("fifo", ForkedFifo(parameters), { groups: io.groups });
    const heads = Array.from({ length: columns }, (_, column) => queue[`column${column}`]);
    const slots = heads.map(({ data }) => data);
    const controllers = UNITS.map((unit) => placeController(parameters, unit, slots));
    const counters = heads.map((head, column) => {
      const takers = wordOf(takersOf(controllers, columns, column));
      return instance(`counter${column}`, Counter(takers.width), { column: compute(`head${column}`, head), takers });
    });
    const leader = controllers[UNITS.indexOf("branch")];
    controllers.forEach((controller, index) => {
      const unit = UNITS[index];
      for (const state of ["shown", "hidden", "gone"] as const)
        controller[state].assign(wordOf(LAYERS.flatMap((_, layer) => counters.map((each) => each[state].bit(layer)))));
      const issued = placeRow(parameters, unit, slots, controller);
      controller.busy.assign(issued.ack);
      if (variant === "full" && controller === leader)
        return leader.jumps.assign(resolveBranch(issued, io.branch, io.taken));
      if (variant === "full") controller.leader.assign(leader.leader);
      io[unit].assign(issued);
    });
  });
}
