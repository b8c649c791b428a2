import { type Channel, channelInput, channelOutput, defineModule, instance, type ModuleOf, type UInt } from "latchwork";
import { ScalpIssuer } from "../../scalp-issuer/circuit.js";
import { wordOf } from "../../shared/circuits/words.js";
import { type Queue, queue } from "../clockless/flow.js";
import { type Command, commandShape, sortCommands, WORD_BITS, type Written, writtenShape } from "../clockless/host.js";
import { Alu } from "./blocks/alu.js";
import { BranchUnit, type IssuedBranch } from "./blocks/branch-unit.js";
import { Fetcher, issuerParameters } from "./blocks/fetcher.js";
import { LoadStoreUnit } from "./blocks/load-store.js";
import { Memory } from "./blocks/memory.js";
import { MoveUnit } from "./blocks/move-unit.js";
import { type Destination, Network } from "./blocks/network.js";
import { RegisterBank } from "./blocks/register-bank.js";
import { DEPTHS, type Paired, type Plain, type Stored, storedShape } from "./blocks/signals.js";
import { DESTINATIONS } from "./isa.js";
import type { ScalpParameters } from "./parameters.js";

export type ScalpModule = ModuleOf<
  { host: Channel<Command> },
  { halted: Channel<undefined>; writes: Channel<Written>; stores: Channel<Stored> }
>;

export function Scalp(sizes: ScalpParameters): ScalpModule {
  const ports = {
    host: channelInput(commandShape(sizes)),
    halted: channelOutput(),
    writes: channelOutput(writtenShape(5, WORD_BITS)),
    stores: channelOutput(storedShape(sizes)),
  };
  return defineModule("Scalp", ports, (io) => {
    const memory = instance("memory", Memory(sizes));
    const fetcher = instance("fetcher", Fetcher(sizes), { low: memory.low, high: memory.high });
    const issuer = instance("issuer", ScalpIssuer(issuerParameters(sizes)), { groups: fetcher.groups });
    const network = instance("network", Network(sizes));
    const queues = Object.fromEntries(
      DESTINATIONS.map((name) => [name, queue(name, network[name], DEPTHS.operands)]),
    ) as Record<Destination, Queue<UInt>>;
    network.full.assign(wordOf(DESTINATIONS.map((name) => queues[name].hasRoom)).not());

    const alu = instance("alu", Alu(), {
      instructions: issuer.alu as Channel<Paired>,
      a: queues.alua.out,
      b: queues.alub.out,
    });
    const registers = instance("registers", RegisterBank(), {
      instructions: issuer.registers as Channel<Plain>,
      values: queues.regd.out,
    });
    const loadStore = instance("loadStore", LoadStoreUnit(sizes), {
      instructions: issuer.memory as Channel<Paired>,
      addresses: queues.mema.out,
      values: queues.memd.out,
      loaded: memory.loaded,
    });
    const branch = instance("branch", BranchUnit(sizes), {
      instructions: issuer.branch as Channel<IssuedBranch>,
      conditions: queue("CBRAN", alu.toBranch, DEPTHS.operands).out,
      addresses: queues.brc.out,
    });
    const move = instance("move", MoveUnit(sizes), {
      instructions: issuer.move as Channel<Plain>,
      a: queues.movea.out,
      b: queues.moveb.out,
      choices: queue("CMOVE", alu.toMove, DEPTHS.operands).out,
      links: queue("LINK", branch.links, DEPTHS.operands).out,
    });

    network.alu.assign(alu.results);
    network.memory.assign(loadStore.results);
    network.move.assign(move.results);
    network.registers.assign(registers.results);
    issuer.taken.assign(branch.taken);
    fetcher.targets.assign(branch.targets);
    memory.fetches.assign(fetcher.fetches);
    memory.loads.assign(loadStore.loads);
    memory.stores.assign(loadStore.stores);

    const { loads, starts, halted } = sortCommands(io.host, branch.halts);
    memory.commands.assign(loads);
    branch.starts.assign(starts);
    io.halted.assign(halted);
    io.writes.assign(registers.writes);
    io.stores.assign(loadStore.reports);
  });
}
