// The places that a model's steps name, as tokens on a circuit's ports.
import { placeInMemory } from "../../shared/runs/places.js";

export type Fields = Readonly<Record<string, bigint>>;
export type Write = readonly [place: string, value: bigint];

export const START: Fields = { start: 1n, isData: 0n, index: 0n, value: 0n };

export const loadCommand = (isData: boolean, index: number, value: bigint): Fields => ({
  start: 0n,
  isData: BigInt(isData),
  index: BigInt(index),
  value,
});

const REGISTER_PORTS: Readonly<Record<string, string>> = { R: "writes", B: "booleans" };

/** `hasBytes` says whether the tokens of `stores` have that field. */
export function tokenOfWrite([place, value]: Write, hasBytes: boolean): [port: string, token: Fields] {
  const [size, address] = place.split(" ");
  if (address === undefined) return [REGISTER_PORTS[place[0]], { index: BigInt(place.slice(1)), value }];
  return ["stores", { ...(hasBytes && { byte: BigInt(size === "byte") }), address: BigInt(address), value }];
}

export function writeOfToken(port: string, { index, byte, address, value }: Fields): Write {
  if (port === "stores") return [placeInMemory(byte === 1n, address), value];
  return [`${port === REGISTER_PORTS.R ? "R" : "B"}${index}`, value];
}
