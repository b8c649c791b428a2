import { Cell, CellFlag, isClockless } from "../../netlist/cells.js";
import { formatLocation, type SourceLocation } from "../../netlist/errors.js";
import { signalsWithPins } from "../../netlist/library/instances.js";
import { bitsToText, CONSTANT_NETS, HIGH, LOGIC_LETTERS, type Net, UNKNOWN } from "../../netlist/logic.js";
import { NameSpace, ownCellPath, signalOfNet, signalPath } from "../../netlist/names.js";
import { isPort, type Netlist, type Signal } from "../../netlist/netlist.js";
import { waveformToText } from "../signal-attributes.js";
import { FORMAT_VERSION, type JsonBit, type JsonCell, type JsonConstants, textConstant } from "./format.js";
import { toYosysCells, type YosysCell, yosysName } from "./write-cell.js";

const toBits = (nets: ArrayLike<Net>): JsonBit[] =>
  Array.from(nets, (net) => (net < CONSTANT_NETS ? (LOGIC_LETTERS[net] as JsonBit) : net));
const place = (source: SourceLocation | undefined): string | undefined => source && formatLocation(source);
const text = (value: string | undefined): string | undefined => (value === undefined ? undefined : textConstant(value));

function cellEntry(
  netlist: Netlist,
  cell: number,
  { type, parameters = {}, settings = {}, inputs, outputs }: YosysCell,
): JsonCell {
  const { name, delay, limits, message, memory } = netlist.cells.details[cell] ?? {};
  const directions = [
    ...Object.keys(inputs).map((pin) => [pin, "input"]),
    ...Object.keys(outputs).map((pin) => [pin, "output"]),
  ];
  return {
    hide_name: 1,
    type,
    parameters,
    attributes: {
      src: place(netlist.cells.source[cell]),
      latchwork_scope: netlist.cells.scope[cell],
      latchwork_ordinal: netlist.cells.ordinal[cell],
      latchwork_name: text(name),
      latchwork_delay: delay && [delay.riseMin, delay.riseMax, delay.fallMin, delay.fallMax].join(" "),
      latchwork_limits: limits && JSON.stringify(limits),
      latchwork_message: text(message),
      latchwork_SIGNED: memory?.signed ? 1 : undefined,
      ...Object.fromEntries(Object.entries(settings).map(([key, value]) => [`latchwork_${key}`, value])),
      latchwork_bus: netlist.kindOf(cell) === Cell.bus ? 1 : undefined,
      keep: netlist.hasFlag(cell, CellFlag.placed) ? 1 : undefined,
    },
    port_directions: Object.fromEntries(directions) as Record<string, string>,
    connections: Object.fromEntries(
      Object.entries({ ...inputs, ...outputs }).map(([pin, nets]) => [pin, toBits(nets)]),
    ),
  };
}

/** Yosys keeps the initial value of a flip-flop or latch on the wire that it drives. */
function initialOf(netlist: Netlist, nets: readonly Net[]): string | undefined {
  const bits = nets.map((net) => {
    const kind = netlist.kindOf(netlist.driver[net]);
    return kind === Cell.flipFlop || kind === Cell.latch ? netlist.cells.initial[netlist.driver[net]] : UNKNOWN;
  });
  return bits.some((bit) => bit <= HIGH) ? bitsToText(bits) : undefined;
}

function wireOf({ nets, signed, offset, ascending }: Signal): object {
  return {
    bits: toBits(nets),
    offset: offset || undefined,
    upto: ascending ? 1 : undefined,
    signed: signed ? 1 : undefined,
  };
}

function netEntry(netlist: Netlist, signal: Signal): object {
  const attributes: JsonConstants = {
    src: place(signal.source),
    init: initialOf(netlist, signal.nets),
    latchwork_scope: signal.scope,
    latchwork_name: text(signal.name),
    latchwork_role: signal.role,
    latchwork_control: signal.control,
    latchwork_handshake: signal.handshake,
    latchwork_waveform: waveformToText(signal.waveform),
    latchwork_implicit: signal.implicit ? 1 : undefined,
    latchwork_bidirectional: signal.bidirectional ? 1 : undefined,
    latchwork_labels: signal.labels && JSON.stringify(signal.labels),
  };
  return { hide_name: 0, ...wireOf(signal), attributes };
}

/** Declares the cells that Yosys has no type for, so that it can work round them. */
function blackBoxes(netlist: Netlist): Map<string, object> {
  const modules = new Map<string, object>();
  for (const cell of netlist.cellsWhere((kind) => isClockless(kind) || kind === Cell.assertion)) {
    const [{ type, inputs, outputs }] = toYosysCells(netlist, cell);
    let next = 2;
    const ports = Object.entries({ ...inputs, ...outputs }).map(
      ([pin, nets]) =>
        [pin, { direction: pin in inputs ? "input" : "output", bits: Array.from(nets, () => next++) }] as const,
    );
    modules.set(type, {
      attributes: { blackbox: 1, keep: 1 },
      ports: Object.fromEntries(ports),
    });
  }
  return modules;
}

/** An object's members, one a line, so that the file can be streamed and compared. */
function* members(name: string, entries: Iterable<readonly [string, unknown]>, ending: string): Generator<string> {
  let separator = "";
  yield `      "${name}": {`;
  for (const [key, value] of entries) {
    yield `${separator}\n        ${JSON.stringify(key)}: ${JSON.stringify(value)}`;
    separator = ",";
  }
  yield `\n      }${ending}\n`;
}

/** The saved form: one flat Yosys module, with the scope tree and all else that is ours in attributes. */
export function* writeYosysJson(netlist: Netlist): Generator<string> {
  const keys = new NameSpace(netlist.portSignals.map((port) => port.name));
  function* cells(): Generator<[string, JsonCell]> {
    for (let cell = 0; cell < netlist.cellCount; cell++) {
      const key = `$${yosysName(ownCellPath(netlist, cell))}`;
      for (const part of toYosysCells(netlist, cell)) yield [keys.claim(key), cellEntry(netlist, cell, part)];
    }
  }
  function* netnames(): Generator<[string, object]> {
    for (const signal of signalsWithPins(netlist)) {
      yield [
        signal.scope === 0 && isPort(signal) ? signal.name : keys.claim(yosysName(signalPath(netlist, signal))),
        netEntry(netlist, signal),
      ];
    }
    for (const net of netlist.cells.outputs) {
      const init = initialOf(netlist, [net]);
      if (init !== undefined && !signalOfNet(netlist, net))
        yield [keys.claim("$initial"), { hide_name: 1, bits: [net], attributes: { init } }];
    }
  }
  const scopes = netlist.scopes.map(({ name, moduleName, parent, source }) => [
    name,
    moduleName,
    parent,
    place(source) ?? "",
  ]);
  const attributes = {
    top: 1,
    latchwork_format: FORMAT_VERSION,
    latchwork_clocks_marked: netlist.clockDoubt ? 0 : 1,
    latchwork_scopes: JSON.stringify(scopes),
  };
  const ports = netlist.portSignals.map((port) => [port.name, { direction: port.role, ...wireOf(port) }] as const);

  yield `{\n  "creator": "Latchwork",\n  "modules": {\n    ${JSON.stringify(yosysName(netlist.name))}: {\n`;
  yield* members("attributes", Object.entries(attributes), ",");
  yield* members("ports", ports, ",");
  yield* members("cells", cells(), ",");
  yield* members("netnames", netnames(), "");
  yield "    }";
  for (const [type, module] of blackBoxes(netlist)) yield `,\n    "${type}": ${JSON.stringify(module)}`;
  yield "\n  }\n}\n";
}
