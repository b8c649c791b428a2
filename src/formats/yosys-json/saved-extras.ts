// Reads back the attributes in which a saved netlist keeps what Yosys has no place for.
import type { CellSite, NetlistBuilder } from "../../netlist/builder.js";
import { CellFlag } from "../../netlist/cells.js";
import type { SourceLocation } from "../../netlist/errors.js";
import { checkLimit } from "../../netlist/limits.js";
import type { Signal, SignalRole, StorageLimits } from "../../netlist/netlist.js";
import { controlFromText } from "../signal-attributes.js";
import type { Entry } from "./entry.js";

const ROLES: readonly string[] = ["input", "output", "wire", "register", "feedback"] satisfies SignalRole[];

type SavedScope = [name: string, moduleName: string, parent: number, place: string];

function locationFrom(text: string | undefined): SourceLocation | undefined {
  const [, file, line = "0"] = /^(.+?)(?::(\d+))?$/s.exec(text ?? "") ?? [];
  return file ? { file, line: Number(line) } : undefined;
}

const holdsIntegers = (value: unknown): boolean =>
  typeof value === "object" && value !== null && Object.values(value).every(Number.isSafeInteger);

function areScopes(value: unknown): boolean {
  const isScope = ([name, moduleName, parent, place]: unknown[], index: number): boolean =>
    [name, moduleName, place].every((text) => typeof text === "string") &&
    (index === 0 || (Number.isInteger(parent) && (parent as number) >= 0 && (parent as number) < index));
  return (
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((scope, index) => Array.isArray(scope) && isScope(scope, index))
  );
}

export class SavedExtras {
  /** Our scopes, by their number in the file. */
  private readonly scopes: number[];

  private constructor(builder: NetlistBuilder, scope: number, attributes: Entry) {
    const saved = attributes.embedded<SavedScope[]>("latchwork_scopes", areScopes) ?? [];
    const depths = [0];
    this.scopes = [scope];
    saved.forEach(([name, moduleName, parent, place], index) => {
      const source = locationFrom(place);
      if (index === 0 && scope === 0) builder.scopes[0] = { name, moduleName, parent: -1, source };
      if (index === 0) return;
      depths.push(checkLimit("hierarchy", depths[parent] + 1, attributes.source));
      this.scopes.push(builder.addScope({ name, moduleName, parent: this.scopes[parent], source }));
    });
  }

  /** Adds the scopes of a module that we saved. Gives nothing for any other module. */
  static of(builder: NetlistBuilder, scope: number, attributes: Entry): SavedExtras | undefined {
    return attributes.number("latchwork_format") ? new SavedExtras(builder, scope, attributes) : undefined;
  }

  /** Nothing, for a cell that another tool has added since. */
  cellSite(attributes: Entry): CellSite | undefined {
    const scope = this.scopeOf(attributes);
    if (scope === undefined) return undefined;
    const times = attributes.text("latchwork_delay")?.split(" ").map(Number);
    if (times && (times.length !== 4 || !times.every((time) => Number.isSafeInteger(time) && time >= 0)))
      throw attributes.error("has a damaged delay");
    const delay = times && { riseMin: times[0], riseMax: times[1], fallMin: times[2], fallMax: times[3] };
    const [name, message] = [attributes.text("latchwork_name"), attributes.text("latchwork_message")];

    const limits = attributes.embedded<StorageLimits>("latchwork_limits", holdsIntegers);
    return {
      scope,
      source: locationFrom(attributes.text("src")) ?? attributes.source,
      ordinal: attributes.number("latchwork_ordinal"),
      flags: attributes.number("keep") ? CellFlag.placed : 0,
      details: (name ?? message ?? delay ?? limits) === undefined ? undefined : { name, message, delay, limits },
    };
  }

  signal(
    attributes: Entry,
  ): Pick<Signal, "name" | "scope" | "role" | "control" | "labels" | "source" | "implicit"> | undefined {
    const [scope, name, role] = [
      this.scopeOf(attributes),
      attributes.text("latchwork_name"),
      attributes.text("latchwork_role"),
    ];
    if (scope === undefined || name === undefined || role === undefined || !ROLES.includes(role)) return undefined;

    return {
      name,
      scope,
      role: role as SignalRole,
      control: controlFromText(attributes.text("latchwork_control")),
      implicit: attributes.number("latchwork_implicit") === 1,
      labels: attributes.embedded("latchwork_labels", holdsIntegers),
      source: locationFrom(attributes.text("src")),
    };
  }

  private scopeOf(attributes: Entry): number | undefined {
    const saved = attributes.number("latchwork_scope");
    if (saved === undefined || saved in this.scopes) return saved === undefined ? undefined : this.scopes[saved];
    throw attributes.error("names a scope that the module does not have");
  }
}
