import { type Channel, channelInput, channelOutput, defineModule, instance, type ModuleOf } from "latchwork";
import { compute, decouple, fork, selectOutput, shareBuses } from "latchwork/parts";
import { type Command, commandShape, sortCommands, type Written } from "../clockless/host.js";
import { Decoder } from "./blocks/decoder.js";
import { MemoryModule, UnitModule } from "./blocks/executors.js";
import { ForwardingRegister } from "./blocks/forwarding.js";
import { FrontEnd } from "./blocks/front-end.js";
import { issue } from "./blocks/issue.js";
import { RegisterStage } from "./blocks/register-stage.js";
import {
  booleanShape,
  EXECUTORS,
  integerShape,
  PRODUCERS,
  type StoredWord,
  storedWordShape,
} from "./blocks/signals.js";
import { Tags, withoutTags } from "./blocks/tags.js";
import { arithmeticUnit, multiplyUnit, relationalUnit, shiftUnit } from "./blocks/units.js";
import { type HadesParameters } from "./parameters.js";

export type HadesModule = ModuleOf<
  { host: Channel<Command> },
  { halted: Channel<undefined>; writes: Channel<Written>; booleans: Channel<Written>; stores: Channel<StoredWord> }
>;

export function Hades(parameters: HadesParameters): HadesModule {
  const ports = {
    host: channelInput(commandShape(parameters)),
    halted: channelOutput(),
    writes: channelOutput(integerShape),
    booleans: channelOutput(booleanShape),
    stores: channelOutput(storedWordShape(parameters)),
  };
  const Arithmetic = UnitModule("ArithmeticUnit", arithmeticUnit, parameters, integerShape);
  return defineModule("Hades", ports, (io) => {
    const front = instance("front", FrontEnd(parameters));
    const decoded = instance("decoder", Decoder(parameters), { fetched: front.fetched }).out;
    const routed = parameters.forwarding ? instance("tags", Tags(), { in: decoded }).out : withoutTags(decoded);
    const registers = instance("registers", RegisterStage(parameters), { routed });
    const { tasks, orders, outcomes } = issue(parameters, registers.ready);
    front.outcomes.assign(outcomes);

    const units = {
      arithmetic0: instance("arithmetic0", Arithmetic),
      arithmetic1: instance("arithmetic1", Arithmetic),
      shift: instance("shift", UnitModule("ShiftUnit", shiftUnit, parameters, integerShape)),
      multiply: instance(
        "multiply",
        UnitModule("MultiplyUnit", multiplyUnit(parameters.multiplyDelay), parameters, integerShape),
      ),
      memory: instance("memory", MemoryModule(parameters)),
      relational: instance("relational", UnitModule("RelationalUnit", relationalUnit, parameters, booleanShape)),
    };
    EXECUTORS.forEach((name, at) => units[name].tasks.assign(tasks[at]));

    const results = PRODUCERS.map((name, at) => {
      if (!parameters.forwarding) return units[name].results;
      const [kept, written] = fork(`${name}Results`, units[name].results);
      const last = instance(`${name}Last`, ForwardingRegister(), {
        orders: orders[at],
        results: compute(`${name}Kept`, kept, kept.data.value),
      });
      for (const consumer of EXECUTORS) {
        units[consumer][`turns${at}`].assign(last[consumer]);
        units[consumer][`value${at}`].assign(last.value);
      }
      // A result must not keep a bus while its forwarding register is busy.
      return decouple(`${name}Written`, written);
    });
    const buses = shareBuses("buses", results);
    registers.bus0.assign(buses[0]);
    registers.bus1.assign(buses[1]);
    registers.compared.assign(units.relational.results);
    registers.loaded.assign(units.memory.booleans);

    const { loads, starts, halted } = sortCommands(io.host, units.memory.halts);
    const [code, data] = selectOutput("loads", loads, loads.data.isData);
    front.loads.assign(code);
    front.starts.assign(starts);
    units.memory.loads.assign(data);
    io.halted.assign(halted);
    io.writes.assign(registers.writes);
    io.booleans.assign(registers.booleans);
    io.stores.assign(units.memory.stores);
  });
}
