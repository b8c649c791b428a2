// Between the bits of a channel's data and the tokens that tests send and receive.
import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import type { ChannelWires } from "../../netlist/handshakes/channels.js";
import { bitsToInteger } from "../../netlist/integers.js";
import { bitsToText, type Logic } from "../../netlist/logic.js";
import { suggestNames } from "../../netlist/spelling.js";
import { areKnown, hostBits, type HostValue, labelOf } from "../host-values.js";

/** What one handshake carried: a number, or a number for each leaf of a bundle or an array. Without data it is `0n`. */
export type Token = bigint | Readonly<Record<string, bigint>>;

/** A token as a test writes it: a value, or a value for each leaf of a bundle or an array. */
export type HostToken = HostValue | Readonly<Record<string, HostValue>>;

const isStructured = ({ fields }: ChannelWires): boolean => fields.some(({ key }) => key !== "");

/** Each field's part of a token, which must have exactly those fields. */
export function splitToken(channel: ChannelWires, token: unknown, subject: string): unknown[] {
  const keys = channel.fields.map(({ key }) => key);
  if (keys.length === 0 && (token ?? 0) !== 0 && token !== 0n)
    throw new LatchworkError(`${subject} carries no data, so it cannot be ${showHostValue(token)}`, "Use 0.");
  if (!isStructured(channel)) return keys.map(() => token);
  if (typeof token !== "object" || token === null || Array.isArray(token))
    throw new LatchworkError(`${subject} cannot be ${showHostValue(token)}`, `Give an object with ${keys.join(", ")}.`);
  const stranger = Object.keys(token).find((key) => !keys.includes(key));
  if (stranger !== undefined)
    throw new LatchworkError(`${subject} has no field "${stranger}"`, suggestNames(stranger, keys, "fields"));
  const missing = keys.find((key) => (token as Record<string, unknown>)[key] === undefined);
  if (missing !== undefined) throw new LatchworkError(`${subject} lacks its field "${missing}"`);
  return keys.map((key) => (token as Record<string, unknown>)[key]);
}

export function fieldBits({ fields }: ChannelWires, index: number, value: unknown, subject: string): Logic[] {
  const { key, signal } = fields[index];
  const whole = key === "" ? subject : `"${key}" of ${subject}`;
  const bits = hostBits(value, signal.nets.length, signal, whole);
  if (areKnown(bits)) return bits;
  throw new LatchworkError(`${whole} cannot be ${showHostValue(value)}`, "A token has no unknown bits.");
}

export function tokenBits(channel: ChannelWires, token: unknown, subject: string): Logic[] {
  return splitToken(channel, token, subject).flatMap((value, index) => fieldBits(channel, index, value, subject));
}

function bitsByField({ fields }: ChannelWires, bits: readonly Logic[]): Logic[][] {
  let end = 0;
  return fields.map(({ signal }) => bits.slice(end, (end += signal.nets.length)));
}

export function tokenOf(channel: ChannelWires, bits: readonly Logic[]): Token {
  const { fields } = channel;
  const values = bitsByField(channel, bits).map((each, index) => bitsToInteger(each, fields[index].signal.signed));
  if (!isStructured(channel)) return values.at(0) ?? 0n;
  return Object.fromEntries(fields.map(({ key }, index) => [key, values[index]]));
}

export function showToken(channel: ChannelWires, bits: readonly Logic[]): string {
  const texts = bitsByField(channel, bits).map((each, index) => {
    const { key, signal } = channel.fields[index];
    const value = areKnown(each) ? bitsToInteger(each, signal.signed) : undefined;
    const text = value === undefined ? `0b${bitsToText(each)}` : (labelOf(signal, value) ?? `${value}`);
    return key === "" ? text : `${key}: ${text}`;
  });
  return isStructured(channel) ? `{ ${texts.join(", ")} }` : (texts.at(0) ?? "a token");
}
