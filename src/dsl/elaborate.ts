import { NetlistBuilder } from "../netlist/builder.js";
import { checkNetlist } from "../netlist/checks.js";
import { formatProblem } from "../netlist/errors.js";
import { sizeMatchedDelays } from "../netlist/handshakes/matched-delays.js";
import type { Netlist } from "../netlist/netlist.js";
import { foldConstants } from "../netlist/passes/fold-constants.js";
import { removeDeadLogic } from "../netlist/passes/remove-dead-logic.js";
import { buildModule, checkModule } from "./instance.js";
import type { Module } from "./module.js";
import { ModuleBuild } from "./module-build.js";

const netlists = new WeakMap<Module, Netlist>();

function likelyCure(inputName: string): string {
  if (/clk|clock/i.test(inputName)) return "If it is a clock, declare it with clockInput().";
  if (/(^|_)n?(rst|reset)|[a-z]R(st|eset)/.test(inputName)) return "If it is a reset, declare it with resetInput().";
  return "JavaScript's if, ?: and === make no hardware: use when(), mux() and .eq().";
}

/** JavaScript cannot trap `if (signal)`, but the input that it swallows is usually left unread. */
function findUnreadInputs(builder: NetlistBuilder): Set<string> {
  const read = builder.findReadNets();
  const unread = builder.signals.filter(
    ({ role, control, nets }) => role === "input" && !control && !nets.some((net) => read[net]),
  );
  return new Set(
    unread.map(({ name, scope, source }) =>
      formatProblem(
        `input "${name}" of ${builder.scopes[scope].moduleName} is never read`,
        `${likelyCure(name)} If it is meant, pass it to unused().`,
        source,
      ),
    ),
  );
}

/** Turns a module into a checked netlist, simplified and with its matched delays sized. Each module is done once. */
export function elaborate(module: Module): Netlist {
  checkModule(module, "elaborate()");
  let netlist = netlists.get(module);
  if (!netlist) {
    const builder = new NetlistBuilder();
    const scope = builder.addTopScope(module.name, module.source);
    buildModule(module, new ModuleBuild(builder, scope, module.name));
    builder.warnings.push(...findUnreadInputs(builder));
    const raw = builder.finish();
    checkNetlist(raw);
    netlists.set(module, (netlist = sizeMatchedDelays(removeDeadLogic(foldConstants(raw)))));
  }
  return netlist;
}
