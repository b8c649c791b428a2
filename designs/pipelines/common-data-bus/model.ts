import type { Model } from "latchwork";
import {
  type CommonDataBusParameters,
  type Operation,
  OPERATIONS,
  type StationName,
  stationsOf,
} from "./parameters.js";

/** An instruction from its issue to its broadcast. */
interface Task {
  readonly station: StationName;
  readonly operation: Operation;
  /** The tasks whose results it needs. */
  readonly needs: readonly (Task | undefined)[];
  readonly result: bigint;
  /** Once it has started, the cycles until its result is ready. */
  cyclesLeft?: number;
  isBroadcast?: boolean;
}

/**
 * Each result is worked out at issue, in program order, so the values are those of plain sequential execution. The tasks
 * only decide when each value appears.
 */
class Machine {
  readonly stations: readonly StationName[];
  readonly tasks: Map<StationName, Task> = new Map();
  /** `latest` is the value in program order, and `shown` what the register holds now. */
  readonly registers: { shown: bigint; latest: bigint; producer?: Task }[];
  readonly buffers: bigint[];

  constructor(private readonly sizes: CommonDataBusParameters) {
    this.stations = stationsOf(sizes);
    this.registers = Array.from({ length: sizes.registers }, () => ({ shown: 0n, latest: 0n }));
    this.buffers = new Array<bigint>(sizes.buffers).fill(0n);
  }

  private tasksOf(unit: StationName["unit"]): Task[] {
    return this.stations.flatMap((station) => (station.unit === unit ? (this.tasks.get(station) ?? []) : []));
  }

  /** The multiplier goes before the adder. */
  onBus(): Task | undefined {
    return [...this.tasksOf("multiply"), ...this.tasksOf("add")].find(({ cyclesLeft }) => cyclesLeft === 0);
  }

  freeStation(operation: Operation): StationName | undefined {
    const unit = operation === "Add" || operation === "Subtract" ? "add" : "multiply";
    return this.stations.find((station) => station.unit === unit && !this.tasks.has(station));
  }

  /** The adder stands still while it waits for the bus. The other unit does one thing at a time. */
  execute(onBus: Task | undefined): void {
    const { addCycles, multiplyCycles, width } = this.sizes;
    for (const unit of ["add", "multiply"] as const) {
      const tasks = this.tasksOf(unit).filter((task) => task !== onBus);
      if (tasks.some(({ cyclesLeft }) => cyclesLeft === 0)) continue;
      const hasRoom = unit === "add" || tasks.every(({ cyclesLeft }) => cyclesLeft === undefined);
      const next = tasks.find(
        ({ cyclesLeft, needs }) => cyclesLeft === undefined && needs.every((need) => !need || need.isBroadcast),
      );
      if (next && hasRoom)
        next.cyclesLeft = unit === "add" ? addCycles : next.operation === "Divide" ? width : multiplyCycles;
      for (const task of tasks) if (task.cyclesLeft !== undefined) task.cyclesLeft--;
    }
  }

  broadcast(task: Task): void {
    task.isBroadcast = true;
    this.tasks.delete(task.station);
    for (const register of this.registers)
      if (register.producer === task) [register.shown, register.producer] = [task.result, undefined];
  }

  issue(
    operation: Operation,
    station: StationName | undefined,
    target: number,
    source: number,
    fromBuffer: boolean,
  ): void {
    const first = this.registers[target] ?? { shown: 0n, latest: 0n };
    const buffered = this.buffers[source] ?? 0n;
    const second = (fromBuffer ? { shown: buffered, latest: buffered } : this.registers[source]) ?? {
      shown: 0n,
      latest: 0n,
    };
    if (!station) return void Object.assign(first, { producer: undefined, ...second });
    const result = BigInt.asUintN(this.sizes.width, evaluate(operation, first.latest, second.latest));
    const needs = [first.producer, second.producer];
    this.tasks.set(station, (first.producer = { station, operation, needs, result }));
    first.latest = result;
  }
}

function evaluate(operation: Operation, a: bigint, b: bigint): bigint {
  if (operation === "Add") return a + b;
  if (operation === "Subtract") return a - b;
  if (operation === "Multiply") return a * b;
  return b === 0n ? -1n : a / b;
}

export function commonDataBusModel(sizes: CommonDataBusParameters): Model {
  return () => {
    const machine = new Machine(sizes);
    return ({ valid, operation: code, target, source, fromBuffer, fill, fillBuffer, fillValue }) => {
      const operation = OPERATIONS.at(Number(code));
      const station = operation && operation !== "Load" ? machine.freeStation(operation) : undefined;
      const issued = valid === 1n && (operation === "Load" || station !== undefined);
      const onBus = machine.onBus();
      const outputs: Record<string, bigint | number | boolean> = {
        issued,
        bus_tag: onBus?.station.tag ?? 0,
        bus_value: onBus?.result ?? 0n,
        occupied: machine.stations.reduce((bits, each, at) => bits + (machine.tasks.has(each) ? 2 ** at : 0), 0),
      };
      for (const [at, { shown, producer }] of machine.registers.entries()) {
        outputs[`F_${at}_tag`] = producer?.station.tag ?? 0;
        outputs[`F_${at}_value`] = shown;
      }
      machine.execute(onBus);
      if (onBus) machine.broadcast(onBus);
      if (issued) machine.issue(operation!, station, Number(target), Number(source), fromBuffer === 1n);
      if (fill === 1n && fillBuffer < sizes.buffers) machine.buffers[Number(fillBuffer)] = fillValue;
      return outputs;
    };
  };
}
