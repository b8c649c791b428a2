// Puts each unit in a module, with the ports through which operands are forwarded to it.
import {
  type Channel,
  channelInput,
  channelOutput,
  defineModule,
  input,
  type Io,
  type Module,
  type Port,
  type Shape,
  type UInt,
  unused,
} from "latchwork";
import { queue } from "../../clockless/flow.js";
import { type Command, commandShape, word, type Written } from "../../clockless/host.js";
import { type HadesParameters } from "../parameters.js";
import { memoryUnit } from "./memory-unit.js";
import type { Forward } from "./operands.js";
import {
  booleanShape,
  integerShape,
  PRODUCERS,
  type StoredWord,
  storedWordShape,
  type Task,
  taskShape,
} from "./signals.js";
import type { UnitBody } from "./units.js";

type Forwarded = Record<`turns${number}`, Port<"input", Channel<undefined>>> &
  Record<`value${number}`, Port<"input", UInt>>;
type TaskPorts = Forwarded & { tasks: Port<"input", Channel<Task>> };
type UnitPorts = TaskPorts & { results: Port<"output", Channel<Written>> };
type MemoryPorts = UnitPorts & {
  loads: Port<"input", Channel<Command>>;
  booleans: Port<"output", Channel<Written>>;
  stores: Port<"output", Channel<StoredWord>>;
  halts: Port<"output", Channel<undefined>>;
};

const producersOf = ({ forwarding }: HadesParameters): number[] => (forwarding ? [...PRODUCERS.keys()] : []);

function taskPorts(parameters: HadesParameters): TaskPorts {
  const forwarded = producersOf(parameters).flatMap((at): [string, Port][] => [
    [`turns${at}`, channelInput()],
    [`value${at}`, input(word)],
  ]);
  return { tasks: channelInput(taskShape(parameters)), ...Object.fromEntries(forwarded) };
}

/** Every unit is offered every field, and takes those that it needs. */
function forwardsOf(io: Io<TaskPorts>, parameters: HadesParameters): Forward[] {
  unused(io.tasks.data);
  return producersOf(parameters).map((at) => {
    unused(io[`value${at}`]);
    return { turns: io[`turns${at}`], value: io[`value${at}`] };
  });
}

export function UnitModule(
  kind: string,
  body: UnitBody,
  parameters: HadesParameters,
  shape: Shape<Written>,
): Module<UnitPorts> {
  return defineModule<UnitPorts>(kind, { ...taskPorts(parameters), results: channelOutput(shape) }, (io) =>
    io.results.assign(queue("done", body(io.tasks, forwardsOf(io, parameters)), 1).out),
  );
}

export function MemoryModule(parameters: HadesParameters): Module<MemoryPorts> {
  const ports = {
    ...taskPorts(parameters),
    loads: channelInput(commandShape(parameters)),
    results: channelOutput(integerShape),
    booleans: channelOutput(booleanShape),
    stores: channelOutput(storedWordShape(parameters)),
    halts: channelOutput(),
  };
  return defineModule<MemoryPorts>("MemoryUnit", ports, (io) => {
    const { integers, booleans, stores, halts } = memoryUnit(
      parameters,
      io.tasks,
      forwardsOf(io, parameters),
      io.loads,
    );
    io.results.assign(queue("done", integers, 1).out);
    io.booleans.assign(booleans);
    io.stores.assign(stores);
    io.halts.assign(halts);
  });
}
