import {
  type BooleanFunction,
  type ByEdge,
  type Library,
  type LibraryCell,
  type LibraryPin,
  namesIn,
} from "../../netlist/library/library.js";
import { checkLimit } from "../../netlist/limits.js";
import { readFunction } from "./functions.js";
import { readStorage } from "./storage.js";
import type { Statement } from "./syntax.js";
import type { TableReader } from "./tables.js";
import { TimingReader } from "./timing.js";

/** A pin and the groups that describe it, of which the later ones win. */
interface PinGroups {
  readonly name: string;
  readonly port: string;
  readonly index: number;
  readonly groups: readonly Statement[];
}

const attributeOf = ({ groups }: PinGroups, name: string): Statement | undefined =>
  groups.map((group) => group.find(name)).findLast((found) => found !== undefined);

/** Whether `D[3]` or `D[7:0]` covers an index. */
function covers(name: string, index: number): boolean {
  const [, first, last = first] = /\[(\d+)(?::(\d+))?\]$/.exec(name) ?? [];
  return first === undefined || (index - Number(first)) * (index - Number(last)) <= 0;
}

function busPins(bus: Statement, types: readonly Statement[]): PinGroups[] {
  const type = types.find((each) => each.values[0] === bus.text("bus_type"));
  if (!type) throw bus.error(`this bus has no known bus_type`);
  const last = type.number("bit_to") ?? 0;
  const first = type.number("bit_from") ?? last + (type.number("bit_width") ?? 1) - 1;
  const [port] = bus.values;
  return Array.from({ length: checkLimit("width", Math.abs(first - last) + 1, type.source) }, (_, bit) => {
    const index = first >= last ? last + bit : last - bit;
    const own = bus.all("pin").filter((pin) => pin.values.some((name) => covers(name, index)));
    return { name: `${port}[${index}]`, port, index, groups: [bus, ...own] };
  });
}

function listPins(cell: Statement, types: readonly Statement[]): PinGroups[] {
  return cell.statements.flatMap((group) => {
    if (group.name === "bus") return busPins(group, types);
    const names =
      group.name === "pin" ? group.values : group.name === "bundle" ? (group.find("members")?.values ?? []) : [];
    return names.map((name) => {
      const own = group.all("pin").filter((pin) => pin.values.includes(name));
      return { name, port: name, index: 0, groups: [group, ...own] };
    });
  });
}

function directionOf(pin: PinGroups): string {
  const direction = attributeOf(pin, "direction")?.values[0];
  if (direction === "inout") return attributeOf(pin, "function") ? "output" : "input";
  if (direction === "input" || direction === "output" || direction === "internal") return direction;
  throw pin.groups[0].error(`pin "${pin.name}" needs a direction: input, output, inout or internal`);
}

function capacitanceOf(pin: PinGroups, fallback: number, unit: number): LibraryPin["capacitance"] {
  const inCorner = (corner: number): ByEdge<number> => {
    const [falling, rising] = ["fall", "rise"].map(
      (edge) =>
        attributeOf(pin, `${edge}_capacitance_range`)?.numbers(2)[corner] ??
        (attributeOf(pin, `${edge}_capacitance`) ?? attributeOf(pin, "capacitance"))?.numbers(1)[0] ??
        fallback,
    );
    return [falling * unit, rising * unit];
  };
  return [inCorner(0), inCorner(1)];
}

export function readCell(group: Statement, header: Statement, library: Library, tables: TableReader): LibraryCell {
  const [name] = group.values;
  const all = listPins(group, [...group.all("type"), ...header.all("type")]);
  const known = new Set([
    ...all.flatMap((pin) => [pin.name, pin.port]),
    ...group.statements.flatMap((each) =>
      /^(ff|latch|statetable|pg_pin)/.test(each.name) ? each.values.join(" ").split(/\s+/) : [],
    ),
  ]);
  const checked = (attribute: Statement | undefined): BooleanFunction | undefined => {
    const formula = attribute && readFunction(attribute);
    const stranger = formula && namesIn(formula).find((each) => !known.has(each));
    if (stranger !== undefined) throw attribute!.error(`cell "${name}" has no pin or state "${stranger}"`);
    return formula;
  };
  const storage = readStorage(group, (owner, attribute) => checked(owner.find(attribute)));
  const modelled = new Set([
    ...all.map((pin) => pin.name),
    ...storage.flatMap(({ state, inverse }) => [state, inverse]),
  ]);
  const functionOf = (pin: PinGroups): BooleanFunction | undefined => {
    const formula = checked(
      attributeOf(pin, "function") ?? attributeOf(pin, "state_function") ?? attributeOf(pin, "internal_node"),
    );
    const isOwnState =
      formula?.operation === "name" && formula.name === pin.name && !storage.some(({ state }) => state === pin.name);
    return formula && !isOwnState && namesIn(formula).every((each) => modelled.has(each)) ? formula : undefined;
  };
  const outer = all.filter((pin) => directionOf(pin) !== "internal");
  const pins = outer.map((pin): LibraryPin => {
    const fallback = header.number(`default_${directionOf(pin)}_pin_cap`) ?? 0;
    return {
      name: pin.name,
      isOutput: directionOf(pin) === "output",
      capacitance: capacitanceOf(pin, fallback, library.capacitanceUnit),
      function: functionOf(pin),
      floatsWhen: checked(attributeOf(pin, "three_state")),
    };
  });
  const ports = new Map<string, { pins: number[]; offset: number }>();
  outer.forEach(({ port, index, name: pin, groups }, at) => {
    const earlier = ports.get(port);
    if (earlier && pin === port) throw groups[0].error(`cell "${name}" has two pins named "${pin}"`);
    ports.set(port, { pins: [...(earlier?.pins ?? []), at], offset: Math.min(index, earlier?.offset ?? index) });
  });
  const internals = new Map<string, BooleanFunction>();
  for (const pin of all) if (!outer.includes(pin) && functionOf(pin)) internals.set(pin.name, functionOf(pin)!);
  const timing = new TimingReader({ library, pins, ports, storage }, tables);
  outer.forEach((pin, at) => timing.readPin(at, pin.groups));
  const { arcs, checks, widths } = timing;
  const powerPins = new Set(group.all("pg_pin").flatMap((pin) => pin.values));
  return {
    name,
    library,
    get source() {
      return group.source;
    },
    pins,
    ports,
    powerPins,
    internals,
    storage,
    arcs,
    checks,
    widths,
  };
}
