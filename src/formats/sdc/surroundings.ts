import type { Node } from "../../netlist/arcs/graph.js";
import type { Quad } from "../../netlist/arcs/net-load.js";
import type { PortDelay } from "../../netlist/constraints.js";
import { LatchworkError, quote } from "../../netlist/errors.js";
import { librariesOf } from "../../netlist/library/instances.js";
import { findLibraryCell } from "../../netlist/library/library.js";
import { suggestNames } from "../../netlist/spelling.js";
import { unitSize } from "../units.js";
import { type Call, CORNERS, type Session } from "./session.js";
import { textOf, type Value } from "./values.js";

function portsOf(session: Session, call: Call, value: Value, wantsInputs: boolean): Node[] {
  return session.resolve(value, ["port"]).flatMap(({ name, nodes }) => {
    const wanted = nodes.filter((node) => session.graph.pinAt(node)!.drivesNet === wantsInputs);
    if (wanted.length > 0) return wanted;
    session.warn(`${call.name} does nothing to the ${wantsInputs ? "output" : "input"} ${name}`);
    return [];
  });
}

function notNegative(session: Session, value: Value): Value {
  if (session.number(value) >= 0) return value;
  throw new LatchworkError(`a load or a transition cannot be ${textOf(value)}`);
}

function quadIn(map: Map<Node, Quad>, node: Node): Quad {
  if (!map.has(node)) map.set(node, [0, 0, 0, 0]);
  return map.get(node)!;
}

function setPortDelay(session: Session, call: Call, isInput: boolean): void {
  const delays = isInput ? session.constraints.inputDelays : session.constraints.outputDelays;
  const clock = call.has("-clock") ? session.oneClock(call.get("-clock")!) : undefined;
  const [time, clockEdge] = [session.time(call.rest[0]), Number(!call.has("-clock_fall"))];
  const includesLatency = {
    source: call.has("-source_latency_included"),
    network: call.has("-network_latency_included"),
  };
  for (const node of portsOf(session, call, call.rest[1], isInput)) {
    const earlier = delays.get(node) ?? [];
    const same = earlier.find((each) => each.clock === clock && each.clockEdge === clockEdge);
    const given: Quad = [NaN, NaN, NaN, NaN];
    call.fill(given, time);
    // With -add_delay, a second value for the same clock widens the first.
    const delay = given.map((value, at) => {
      const old = same?.delay[at] ?? NaN;
      return Number.isNaN(value)
        ? old
        : call.has("-add_delay") && !Number.isNaN(old)
          ? (at < 2 ? Math.min : Math.max)(old, value)
          : value;
    }) as Quad;
    const added: PortDelay = { clock, clockEdge, delay, includesLatency };
    delays.set(node, [...(call.has("-add_delay") ? earlier.filter((each) => each !== same) : []), added]);
  }
}

function setDrivingCell(session: Session, call: Call): void {
  const name = textOf(call.get("-lib_cell") ?? "");
  const cell = findLibraryCell(librariesOf(session.graph.netlist), name);
  if (!cell) throw new LatchworkError(`no library has the driving cell ${quote(name)}`, "Name one with -lib_cell.");
  const isPin = (option: string, pin: number): boolean =>
    !call.has(option) || cell.pins[pin].name === textOf(call.get(option)!);
  const candidates = cell.arcs.filter(({ from, to }) => isPin("-from_pin", from) && isPin("-pin", to));
  if (candidates.length === 0)
    throw new LatchworkError(`${name} has no arc between those pins`, suggestNames("", cell.ports.keys(), "pins"));
  const arcs = candidates.filter(({ from, to }) => from === candidates[0].from && to === candidates[0].to);
  const [fall, rise] = ["fall", "rise"].map((edge) => session.time(call.get(`-input_transition_${edge}`) ?? "0"));
  const { drivingCells } = session.constraints.surroundings;
  for (const node of portsOf(session, call, call.rest[0], true)) {
    if (!drivingCells.has(node)) drivingCells.set(node, []);
    call.fill(drivingCells.get(node)!, { library: cell.library, arcs, inputSlew: [fall, rise] });
  }
}

function setDerate(session: Session, call: Call): void {
  const { derates, checkDerates } = session.constraints;
  const [factor, corner] = [session.number(call.rest[0]), call.only("early", "late")];
  if (!(factor > 0)) throw new LatchworkError("a derate is a factor above 0");
  if (
    call.rest.length > 1 &&
    session.resolve(call.rest[1], ["design", "cell", "net"]).some(({ kind }) => kind !== "design")
  )
    throw new LatchworkError("a derate is supported only for the whole design");
  const isForAll = !call.options.some(([name]) => /^-(cell|net)_/.test(name));
  const pairs = (["clock", "data"] as const)
    .filter((path) => (call.only("clock", "data") ?? path) === path)
    .flatMap((path) => [
      ...(isForAll || call.has("-cell_delay") ? [derates[path].cell] : []),
      ...(isForAll || call.has("-net_delay") ? [derates[path].wire] : []),
    ]);
  for (const pair of call.has("-cell_check") ? [...pairs, checkDerates] : pairs) {
    if (corner !== "late") pair[0] = factor;
    if (corner !== "early") pair[1] = factor;
  }
}

function setUnits(session: Session, call: Call): void {
  const sizeOf = (option: string, base: "s" | "f"): number | undefined => {
    const size = call.has(option) ? unitSize(textOf(call.get(option)!), base) : undefined;
    if (size === undefined && call.has(option))
      throw new LatchworkError(`cannot read the unit ${quote(textOf(call.get(option)!))}`, "Write it as ns or pF.");
    return size;
  };
  session.timeUnit = sizeOf("-time", "s") ?? session.timeUnit;
  session.capacitanceUnit = sizeOf("-capacitance", "f") ?? session.capacitanceUnit;
}

export function defineSurroundingCommands(session: Session): void {
  const { graph } = session;
  const { surroundings } = session.constraints;
  const delayOptions = `${CORNERS} -clock= -clock_fall -add_delay -source_latency_included -network_latency_included`;
  session.define("set_input_delay", delayOptions, ["a time", "ports"], (call) => setPortDelay(session, call, true));
  session.define("set_output_delay", delayOptions, ["a time", "ports"], (call) => setPortDelay(session, call, false));
  session.define("set_input_transition", `${CORNERS} -clock= -clock_fall`, ["a time", "ports"], (call) => {
    for (const node of portsOf(session, call, call.rest[1], true))
      call.fill(quadIn(surroundings.inputSlews, node), session.time(notNegative(session, call.rest[0])));
  });
  session.define("set_load", `${CORNERS} -pin_load -wire_load`, ["a capacitance", "ports or nets"], (call) => {
    for (const { nodes } of session.resolve(call.rest[1], ["port", "net"]))
      call.fill(
        quadIn(surroundings.loads, call.has("-wire_load") ? graph.netAt(nodes[0]) : nodes[0]),
        session.number(notNegative(session, call.rest[0])) * session.capacitanceUnit,
      );
  });
  session.define(
    "set_driving_cell",
    `${CORNERS} -lib_cell= -library= -pin= -from_pin= -input_transition_rise= -input_transition_fall= -no_design_rule -dont_scale`,
    ["ports"],
    (call) => setDrivingCell(session, call),
  );
  session.define("set_wire_load_model", "-name= -library=", ["the design?"], (call) => {
    const models = new Map(
      librariesOf(graph.netlist)
        .toReversed()
        .flatMap((library) => [...library.wireLoads]),
    );
    const name = textOf(call.get("-name") ?? "");
    if (!models.has(name))
      throw new LatchworkError(
        `no library has the wire load ${quote(name)}`,
        suggestNames(name, models.keys(), "wire loads"),
      );
    surroundings.wireLoad = models.get(name);
  });
  session.define("set_wire_load_mode", "", ["a mode"], ({ rest }) => {
    if (textOf(rest[0]) !== "top") session.warn("one wire load is used for the whole design, as in the mode top");
  });
  session.tcl.define("set_operating_conditions", 0, () =>
    session.warn("set_operating_conditions is not applied: the library's tables are used as they are"),
  );
  session.define(
    "set_timing_derate",
    "-early -late -clock -data -cell_delay -net_delay -cell_check",
    ["a factor", "the design?"],
    (call) => setDerate(session, call),
  );
  session.define("set_units", "-time= -capacitance= -resistance= -voltage= -current= -power=", [], (call) =>
    setUnits(session, call),
  );
}
