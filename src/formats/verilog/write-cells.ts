import { Cell, CellFlag, Pin } from "../../netlist/cells.js";
import { combinationalPins, orderNets } from "../../netlist/graph.js";
import { addTo } from "../../netlist/groups.js";
import { CONSTANT_NETS, HIGH, LOW, type Net } from "../../netlist/logic.js";
import { localCellName } from "../../netlist/names.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "../../netlist/netlist.js";
import { cElementParameters } from "../yosys-cells/our-cells.js";
import { constantText, type ModuleNames } from "./module-names.js";
import type { SupportModule } from "./support-modules.js";
import { stringLiteral } from "./syntax.js";

/** A run of equal words at least this long is written as a loop. */
const SHORTEST_LOOP = 4;

/** Marks the nets that some input reaches through gates alone. */
const followsInputs = oncePerNetlist((netlist: Netlist): Uint8Array => {
  const { first, end } = combinationalPins(netlist);
  const marks = new Uint8Array(netlist.netLimit);
  for (const net of orderNets(netlist).nets) {
    marks[net] = Number(net >= CONSTANT_NETS && netlist.driver[net] === NO_CELL);
    for (let pin = first[net]; pin < end[net]; pin++) marks[net] |= marks[netlist.cells.inputs[pin]];
  }
  return marks;
});

/** Writes the cells of one module as statements. */
export class CellWriter {
  readonly declarations: string[] = [];
  readonly statements: string[] = [];
  /** The assignments of flip-flops without clear or preset, by the head of the `always` that they share. */
  private readonly clocked: Map<string, string[]> = new Map();
  private readonly lateClocks: Map<Net, string> = new Map();
  private loopVariable: string | undefined;

  constructor(
    private readonly netlist: Netlist,
    private readonly names: ModuleNames,
    private readonly support: Set<SupportModule>,
  ) {}

  write(cell: number): void {
    const { netlist, names } = this;
    const kind = netlist.kindOf(cell);
    if (kind === Cell.memory) return this.memory(cell);
    const inputs = netlist.inputsOf(cell);
    const pins = Array.from(inputs, (net) => names.of([net]));
    const output = kind === Cell.assertion ? "" : names.of(netlist.outputsOf(cell));
    const details = netlist.cells.details[cell];
    switch (kind) {
      case Cell.mux:
        return this.add(`assign ${this.delay(cell)}${output} = ${pins[0]} ? ${pins[1]} : ${pins[2]};`);
      case Cell.triState:
        return this.primitive(cell, "bufif1", [output, pins[1], pins[0]]);
      case Cell.bus:
        return pins.forEach((pin) => this.add(`assign ${this.delay(cell)}${output} = ${pin};`));
      case Cell.flipFlop:
      case Cell.latch:
        return this.storage(cell, output, pins);
      case Cell.delayLine:
        return this.supported(cell, "latchwork_delay_line", {}, { a: pins[0], y: output });
      case Cell.mutex:
        return this.supported(cell, "latchwork_mutex", {}, { a: names.of(inputs), y: output });
      case Cell.cElement: {
        const parameters = {
          ...cElementParameters(details!.cElement!),
          INITIAL: constantText([netlist.cells.initial[cell]]),
        };
        return this.supported(cell, "latchwork_c_element", parameters, {
          clear: pins[Pin.clear],
          preset: pins[Pin.preset],
          a: names.of(inputs.subarray(2)),
          y: output,
        });
      }
      case Cell.assertion: {
        const parameters = {
          MESSAGE: stringLiteral(details?.message ?? ""),
          CLOCKED: Number(inputs[0] !== LOW),
          FALLING: Number(netlist.hasFlag(cell, CellFlag.invertedClock)),
        };
        return this.supported(cell, "latchwork_assertion", parameters, { clock: pins[0], condition: pins[1] });
      }
      default:
        return this.primitive(cell, netlist.kindNameOf(cell), [output, ...pins]);
    }
  }

  finish(): void {
    for (const [head, body] of this.clocked) this.always(head, body);
  }

  private add(statement: string): void {
    this.statements.push(statement);
  }

  private always(head: string, body: readonly string[]): void {
    if (body.length === 1) return this.add(`${head} ${body[0]}`);
    this.add(`${head} begin`);
    for (const line of body) this.add(`  ${line}`);
    this.add("end");
  }

  /**
   * A clock that comes from registers changes together with their data, and Verilog may then sample that data half
   * settled. One more `<=` makes it wait for the gates, as the engines do.
   */
  private clockName(clock: Net): string {
    let name = this.lateClocks.get(clock);
    if (name !== undefined) return name;
    if (clock < CONSTANT_NETS || followsInputs(this.netlist)[clock]) return this.names.of([clock]);
    this.lateClocks.set(clock, (name = this.names.claim("late$clock")));
    this.declarations.push(`reg ${name};`);
    this.add(`always @* ${name} <= ${this.names.of([clock])};`);
    return name;
  }

  private addClocked(falling: boolean, clock: Net, statement: string): void {
    const head = `always @(${falling ? "negedge" : "posedge"} ${this.clockName(clock)})`;
    addTo(this.clocked, head, statement);
  }

  private delay(cell: number): string {
    const delay = this.netlist.cells.details[cell]?.delay;
    if (!delay) return "";
    const range = (min: number, max: number): string => (min === max ? String(max) : `${min}:${max}:${max}`);
    const [rise, fall] = [range(delay.riseMin, delay.riseMax), range(delay.fallMin, delay.fallMax)];
    return `#(${rise === fall ? rise : `${rise}, ${fall}`}) `;
  }

  private primitive(cell: number, keyword: string, terminals: readonly string[]): void {
    const name = this.netlist.cells.details[cell]?.name;
    this.add(
      `${keyword} ${this.delay(cell)}${name === undefined ? "" : `${this.names.claim(name)} `}(${terminals.join(", ")});`,
    );
  }

  private supported(
    cell: number,
    module: SupportModule,
    parameters: Record<string, string | number>,
    ports: Record<string, string>,
  ): void {
    this.support.add(module);
    const { delay, name } = this.netlist.cells.details[cell] ?? {};
    const timing = delay && {
      RISE: delay.riseMax,
      FALL: delay.fallMax,
      RISE_MIN: delay.riseMin,
      FALL_MIN: delay.fallMin,
    };
    const list = (entries: object): string =>
      Object.entries(entries)
        .map(([key, value]) => `.${key}(${String(value)})`)
        .join(", ");
    const settings = list({ ...parameters, ...timing });
    const instanceName = this.names.claim(name ?? `${localCellName(this.netlist, cell)}$cell`);
    this.add(`${module} ${settings && `#(${settings}) `}${instanceName} (${list(ports)});`);
  }

  private storage(cell: number, output: string, pins: string[]): void {
    const { netlist } = this;
    const inverted = netlist.hasFlag(cell, CellFlag.invertedClock);
    // A procedural delay is one value, so a different rise and fall become a choice on the value assigned.
    const delay = netlist.cells.details[cell]?.delay;
    const gets = (value: string): string => {
      const time =
        delay && (delay.riseMax === delay.fallMax ? delay.riseMax : `${value} ? ${delay.riseMax} : ${delay.fallMax}`);
      return `${output} <= ${time === undefined ? "" : `#(${time}) `}${value};`;
    };
    const overrides = [Pin.clear, Pin.preset].filter((pin) => netlist.inputOf(cell, pin) !== LOW);
    if (overrides.length === 2 && netlist.kindOf(cell) === Cell.flipFlop) {
      // Verilog would not notice the end of a clear while the preset is still high, unless that makes an edge.
      const preset = this.names.claim(`${localCellName(netlist, cell)}$preset`);
      this.declarations.push(`wire ${preset};`);
      this.add(`assign ${preset} = ${pins[Pin.preset]} & ~${pins[Pin.clear]};`);
      pins[Pin.preset] = preset;
    }
    const priority = overrides
      .map((pin) => `if (${pins[pin]}) ${gets(pin === Pin.clear ? "1'b0" : "1'b1")} else `)
      .join("");
    const load = gets(pins[Pin.data]);
    if (netlist.kindOf(cell) === Cell.latch)
      return this.add(`always @* ${priority}if (${inverted ? "!" : ""}${pins[Pin.clock]}) ${load}`);
    if (overrides.length === 0) return this.addClocked(inverted, netlist.inputOf(cell, Pin.clock), load);
    const events = [
      `${inverted ? "negedge" : "posedge"} ${this.clockName(netlist.inputOf(cell, Pin.clock))}`,
      ...overrides.map((pin) => `posedge ${pins[pin]}`),
    ];
    this.add(`always @(${events.join(" or ")}) ${priority}${load}`);
  }

  private memory(cell: number): void {
    const { names } = this;
    const { width, depth, addressWidth } = this.netlist.memoryShapeOf(cell);
    const { reads, writes } = this.netlist.memoryPortsOf(cell);
    const id = names.claim(localCellName(this.netlist, cell));
    this.declarations.push(`reg [${width - 1}:0] ${id} [0:${depth - 1}];`);
    this.initialContents(cell, id);
    for (const port of reads) {
      const word = `${id}[${names.of(port.address)}]`;
      // Verilog reads X past the end, where our memory cell reads 0.
      const guarded =
        depth < 2 ** addressWidth
          ? `${names.of(port.address)} < ${addressWidth}'d${depth} ? ${word} : ${width}'d0`
          : word;
      this.add(`assign ${names.of(port.data)} = ${guarded};`);
    }
    for (const { clock, falling, enable, address, data } of writes) {
      this.addClocked(
        falling,
        clock,
        `${enable === HIGH ? "" : `if (${names.of([enable])}) `}${id}[${names.of(address)}] <= ${names.of(data)};`,
      );
    }
  }

  private initialContents(cell: number, id: string): void {
    const { width, depth, contents } = this.netlist.memoryShapeOf(cell);
    if (!contents) return;
    const wordAt = (address: number): Uint8Array => contents.subarray(address * width, (address + 1) * width);
    const lines: string[] = [];
    for (let start = 0, end = 1; start < depth; start = end++) {
      while (end < depth && Buffer.compare(wordAt(start), wordAt(end)) === 0) end++;
      if (end - start < SHORTEST_LOOP) end = start + 1;
      const word = constantText(wordAt(start));
      if (end === start + 1) lines.push(`${id}[${start}] = ${word};`);
      else {
        if (this.loopVariable === undefined)
          this.declarations.push(`integer ${(this.loopVariable = this.names.claim("word"))};`);
        const index = this.loopVariable;
        lines.push(`for (${index} = ${start}; ${index} < ${end}; ${index} = ${index} + 1) ${id}[${index}] = ${word};`);
      }
    }
    this.always("initial", lines);
  }
}
