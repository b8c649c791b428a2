import {
  array,
  type Bit,
  bitsFor,
  cell,
  type Channel,
  channelOutput,
  constant,
  defineModule,
  input,
  matchedDelay,
  type Module,
  type Port,
  type UInt,
  type Vec,
} from "latchwork";
import { anyOf } from "latchwork/parts";
import { wordOf } from "../shared/circuits/words.js";
import { LAYERS } from "./layer-counter.js";
import type { IssuerParameters, Unit } from "./parameters.js";
import { type Instruction, instructionShape, takesImmediates } from "./ports.js";

/** Only the units that take immediates have `pairRequests`, and only the full issuer's branch unit has `addresses`. */
type RowPorts = {
  requests: Port<"input", UInt>;
  pairRequests: Port<"input", UInt>;
  chunks: Port<"input", Vec<UInt>>;
  addresses: Port<"input", Vec<UInt>>;
  out: Port<"output", Channel<Instruction>>;
};

/** The word whose switch is closed. */
function switched(switches: readonly Bit[], words: readonly UInt[]): UInt {
  const [first, ...others] = switches.map((closed, at) => cell.triState(closed, words[at]));
  return cell.bus(first, ...others);
}

/** One unit's row of the crossbar: tri-state switches from every column, and a request that waits for them. */
export function CrossbarRow(parameters: IssuerParameters, unit: Unit): Module<RowPorts> {
  const { columns, chunkBits, addressBits } = parameters;
  const hasPairs = takesImmediates(parameters, unit);
  const hasPlace = hasPairs && unit === "branch";
  const ports = {
    requests: input(LAYERS.length * columns),
    ...(hasPairs && { pairRequests: input(LAYERS.length * columns) }),
    chunks: input(array(columns, chunkBits)),
    ...(hasPlace && { addresses: input(array(columns, addressBits)) }),
    out: channelOutput(instructionShape(parameters, unit)),
  };
  return defineModule("CrossbarRow", ports as RowPorts, (io) => {
    const chunks = io.chunks.elements;
    const byColumn = (requests: UInt): Bit[] =>
      chunks.map((_, column) => anyOf(LAYERS.map((_, layer) => requests.bit(layer * columns + column))));
    const alone = byColumn(io.requests);
    const paired = hasPairs ? byColumn(io.pairRequests) : [];
    const switches = hasPairs ? alone.map((each, column) => cell.or(each, paired[column])) : alone;
    wordOf(switches).named("switches");
    const columnBit = (_: unknown, bit: number): Bit => anyOf(switches.filter((_, column) => (column >> bit) & 1));
    io.out.req.assign(matchedDelay(anyOf(switches)));
    io.out.data.assign({
      chunk: switched(switches, chunks),
      ...(hasPairs && {
        hasImmediate: anyOf(paired),
        immediate: switched([...paired, anyOf(alone)], [...chunks.slice(1), chunks[0], constant(chunkBits, 0)]),
      }),
      ...(hasPlace && {
        address: switched(switches, io.addresses.elements),
        column: wordOf(Array.from({ length: bitsFor(columns) }, columnBit)),
      }),
    });
  });
}
