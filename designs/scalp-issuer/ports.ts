import {
  array,
  bitsFor,
  bundle,
  type Channel,
  channelInput,
  channelOutput,
  type Bundle,
  type Port,
  type Value,
  type Vec,
  type Shape,
  type UInt,
  unsigned,
} from "latchwork";
import { type IssuerParameters, type Unit, UNITS } from "./parameters.js";

/** Only the full issuer has the fields after `chunks`. */
export type Group = Bundle<{ chunks: Vec<UInt>; immediates: UInt; targets: UInt; address: UInt }>;

/** Its fields depend on the variant and the unit. */
export type Instruction = Value;

/** Only the full issuer has `taken`. */
export type IssuerPorts = Record<Unit, Port<"output", Channel<Instruction>>> & {
  groups: Port<"input", Channel<Group>>;
  taken: Port<"input", Channel<UInt>>;
};

export const takesImmediates = ({ variant }: IssuerParameters, unit: Unit): boolean =>
  variant === "full" && unit !== "move" && unit !== "registers";

/** The sets of columns that may own immediates, as bit masks. The control field is a position in this list. */
export function immediatePatterns(columns: number): number[] {
  return Array.from({ length: 2 ** columns }, (_, mask) => mask).filter((mask) => (mask & (mask >> 1)) === 0);
}

export function groupShape({ variant, columns, chunkBits, addressBits }: IssuerParameters): Shape<Group> {
  const chunks = array(columns, chunkBits);
  if (variant !== "full") return bundle({ chunks }) as Shape as Shape<Group>;
  const immediates = unsigned(bitsFor(immediatePatterns(columns).length));
  return bundle({ chunks, immediates, targets: unsigned(columns), address: unsigned(addressBits) });
}

export function instructionShape(parameters: IssuerParameters, unit: Unit): Shape {
  const { columns, chunkBits, addressBits } = parameters;
  const chunk = unsigned(chunkBits);
  return bundle({
    chunk,
    ...(takesImmediates(parameters, unit) && { hasImmediate: 1, immediate: chunk }),
    ...(parameters.variant === "full" && unit === "branch" && { address: addressBits, column: bitsFor(columns) }),
  });
}

export function issuerPorts(parameters: IssuerParameters): IssuerPorts {
  return {
    groups: channelInput(groupShape(parameters)),
    ...(parameters.variant === "full" && { taken: channelInput(1) }),
    ...Object.fromEntries(UNITS.map((unit) => [unit, channelOutput(instructionShape(parameters, unit))])),
  } as IssuerPorts;
}
