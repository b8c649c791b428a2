import type { Node } from "../../netlist/arcs/graph.js";
import { type ClockDefinition, defineClock, type Derivation } from "../../netlist/constraints.js";
import { LatchworkError } from "../../netlist/errors.js";
import { edgeOptions, selectionOf } from "./exceptions.js";
import { type Call, CORNERS, type Session } from "./session.js";
import { leavesOf, textOf, type Value } from "./values.js";

function nodesOf(session: Session, value: Value, subject: string): Node[] {
  const nodes = session.resolve(value, ["port", "pin", "net"]).flatMap((each) => each.nodes);
  if (nodes.length > 0) return nodes;
  const inputs = [...session.graph.ports.keys()].filter((name) => !name.endsWith("]"));
  // The query has just said what it could not find, which is the cause.
  const cause = session.constraints.warnings.at(-1)?.replace(/^.*?:\d+: /, "");
  throw new LatchworkError(
    `${subject} is on no port or pin: ${cause ?? "its list is empty"}`,
    `The ports are: ${inputs.slice(0, 40).join(", ")}.`,
  );
}

/** A clock replaces one of its name and, without -add, those on its sources. */
function addClock(session: Session, call: Call, waveform: Pick<ClockDefinition, "timesAt" | "derivation">): void {
  const { clocks } = session.constraints;
  const sources = call.rest.length > 0 ? nodesOf(session, call.rest[0], "this clock") : [];
  if (sources.length === 0 && !call.has("-name")) throw new LatchworkError("a clock needs a port or a -name");
  const name = textOf(call.get("-name") ?? session.graph.nameOf(sources[0]));
  const clock = defineClock({ name, sources, ...waveform, isPropagated: false, source: session.tcl.source });
  const same = clocks.find((each) => each.name === name);
  for (const other of call.has("-add") ? [] : clocks)
    other.sources = other.sources.filter((node) => !sources.includes(node));
  if (same) Object.assign(same, { timesAt: undefined, derivation: undefined }, clock);
  else clocks.push(clock);
}

function createClock(session: Session, call: Call): void {
  if (!call.has("-period")) throw new LatchworkError("create_clock needs a -period");
  const period = session.time(call.get("-period")!);
  const [rise, fall, ...more] = call.has("-waveform")
    ? leavesOf(call.get("-waveform")!).map((each) => session.time(each))
    : [0, period / 2];
  if (!(period >= 2)) throw new LatchworkError("the period must be at least 2 ps");
  if (more.length > 0 || !(fall > rise && fall < rise + period))
    throw new LatchworkError("a -waveform is one rise and then one fall, less than a period apart");
  addClock(session, call, {
    timesAt: (scale) => ({ period: period * scale, rise: rise * scale, high: (fall - rise) * scale }),
  });
}

function createGeneratedClock(session: Session, call: Call): void {
  if (!call.has("-source")) throw new LatchworkError("create_generated_clock needs a -source");
  const ways = ["-divide_by", "-multiply_by", "-edges"].filter((way) => call.has(way));
  if (ways.length > 1 || (ways.length === 0 && !call.has("-combinational")))
    throw new LatchworkError("give one of -divide_by, -multiply_by and -edges");
  const list = (option: string, read: (value: Value) => number): number[] | undefined => {
    const values = call.has(option) ? leavesOf(call.get(option)!).map(read) : undefined;
    if (values && values.length !== 3)
      throw new LatchworkError(`${option} takes three values: a rise, a fall and the next rise`);
    return values;
  };
  const divideBy = session.count(call.get("-divide_by") ?? "1", 1);
  const edges = list("-edges", (value) => session.count(value, 1)) ?? [1, 1 + divideBy, 1 + 2 * divideBy];
  if (edges[1] < edges[0] || edges[2] < edges[1] || edges[2] === edges[0] || (edges[2] - edges[0]) % 2 === 1)
    throw new LatchworkError("the -edges must not go backwards, and must span whole cycles of the master");
  const duty = call.has("-duty_cycle") ? session.number(call.get("-duty_cycle")!) : undefined;
  if (duty !== undefined && !(duty > 0 && duty < 100)) throw new LatchworkError("a -duty_cycle lies between 0 and 100");
  const derivation: Derivation = {
    source: nodesOf(session, call.get("-source")!, "its -source")[0],
    master: call.has("-master_clock") ? session.oneClock(call.get("-master_clock")!) : undefined,
    edges,
    shifts: list("-edge_shift", (value) => session.time(value)),
    multiplyBy: session.count(call.get("-multiply_by") ?? "1", 1),
    duty,
    isInverted: call.has("-invert"),
  };
  addClock(session, call, { derivation });
}

/** A port or a pin stands for the clocks that start there. */
function clocksAt(session: Session, value: Value): ClockDefinition[] {
  return session.resolve(value, ["clock", "port", "pin"]).flatMap(({ clock, nodes, name }) => {
    const found = clock ? [clock] : session.constraints.clocks.filter(({ sources }) => sources.includes(nodes[0]));
    if (found.length === 0) throw new LatchworkError(`no clock starts at ${name}`, "Name the clock itself.");
    return found;
  });
}

function setLatency(session: Session, call: Call): void {
  const time = session.time(call.rest[0]);
  if (call.has("-source"))
    return clocksAt(session, call.rest[1]).forEach((clock) => call.fill((clock.sourceLatency ??= [0, 0, 0, 0]), time));
  const { pinLatencies } = session.constraints;
  for (const { clock, nodes } of session.resolve(call.rest[1], ["clock", "port", "pin"])) {
    if (clock) clock.isPropagated = false;
    else if (!pinLatencies.has(nodes[0])) pinLatencies.set(nodes[0], [0, 0, 0, 0]);
    call.fill(clock?.latency ?? pinLatencies.get(nodes[0])!, time);
  }
}

function setUncertainty(session: Session, call: Call): void {
  const [value, only] = [session.time(call.rest[0]), call.only("setup", "hold")];
  const [from, to] = ["from", "to"].map((side) => selectionOf(session, call, side, ["clock"]));
  if (from && to) return void session.constraints.uncertainties.push({ from, to, only, value });
  if (from || to || call.rest.length < 2)
    throw new LatchworkError("set_clock_uncertainty takes clocks, or both -from and -to");
  for (const object of session.resolve(call.rest[1], ["clock", "port", "pin"])) {
    for (const clock of clocksAt(session, object))
      for (const kind of only ? [only] : (["setup", "hold"] as const))
        (object.clock ? clock.uncertainty : clock.uncertaintyAtCells)[kind] = value;
  }
}

export function defineClockCommands(session: Session): void {
  const { constraints } = session;
  session.define("create_clock", "-name= -period= -waveform= -add", ["its ports?"], (call) =>
    createClock(session, call),
  );
  session.define(
    "create_generated_clock",
    "-name= -source= -master_clock= -divide_by= -multiply_by= -edges= -edge_shift= -duty_cycle= -invert -combinational -add",
    ["its pins"],
    (call) => createGeneratedClock(session, call),
  );
  session.define("set_propagated_clock", "", ["clocks"], ({ rest }) =>
    clocksAt(session, rest[0]).forEach((clock) => (clock.isPropagated = clock.sources.length > 0)),
  );
  session.define("set_clock_transition", CORNERS, ["a time", "clocks"], (call) =>
    session.clocks(call.rest[1]).forEach((clock) => call.fill(clock.slew, session.time(call.rest[0]))),
  );
  session.define("set_clock_latency", `${CORNERS} -source -early -late`, ["a time", "clocks or pins"], (call) =>
    setLatency(session, call),
  );
  session.define(
    "set_clock_uncertainty",
    `-setup -hold ${edgeOptions("from")} ${edgeOptions("to")}`,
    ["a time", "clocks?"],
    (call) => setUncertainty(session, call),
  );
  session.define(
    "set_clock_groups",
    "-name= -group= -asynchronous -logically_exclusive -physically_exclusive",
    [],
    ({ options }) => {
      constraints.clockGroups.push(
        options.flatMap(([name, value]) => (name === "-group" ? [session.clocks(value)] : [])),
      );
    },
  );
  session.define("set_disable_clock_gating_check", "", ["cells or pins"], ({ rest }) => {
    for (const node of session.resolve(rest[0], ["cell", "pin", "net"]).flatMap(({ nodes }) => nodes))
      constraints.uncheckedGates.add(node);
  });
  session.define("set_clock_gating_check", "-setup= -hold=", [], (call) => {
    for (const kind of ["setup", "hold"] as const)
      if (call.has(`-${kind}`)) constraints.gatingMargins[kind] = session.time(call.get(`-${kind}`)!);
  });
}
