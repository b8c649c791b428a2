// What the handshake parts refuse.
import { designError } from "../../dsl/caller.js";
import { type Channel, checkChannel } from "../../dsl/channels.js";
import { checkName } from "../../dsl/module-build.js";
import { netsFor, WIRING } from "../../dsl/value.js";
import { showHostValue } from "../../netlist/errors.js";
import type { Protocol } from "../../netlist/netlist.js";

export const isFilledList = (given: unknown): boolean => Array.isArray(given) && given.length > 0;

export const isFilledRecord = (given: unknown): boolean =>
  typeof given === "object" &&
  given !== null &&
  Object.getPrototypeOf(given) === Object.prototype &&
  Object.keys(given).length > 0;

export function checkCount(count: number, least: number, subject: string): number {
  if (Number.isInteger(count) && count >= least && count <= 1024) return count;
  throw designError(`${subject} is a whole number from ${least} to 1,024, not ${showHostValue(count)}`);
}

/** The name comes first, so that leaving it out is blamed for what follows. */
export function checkInput(name: string, given: Channel, protocol?: Protocol): void {
  checkName(name, "a part");
  checkChannel(given, `"${name}"`, protocol);
}

export function checkChannels(name: string, channels: readonly Channel[]): void {
  checkName(name, "a part");
  if (!isFilledList(channels))
    throw designError(`"${name}" needs a list of channels, not ${showHostValue(channels)}`, "Write [a, b].");
  for (const each of channels) checkInput(name, each, "fourPhase");
}

export function checkAlike(name: string, inputs: readonly Channel[]): void {
  checkChannels(name, inputs);
  const [first] = inputs;
  for (const { name: other, data } of inputs) {
    if ((data === undefined) !== (first.data === undefined))
      throw designError(`only one of "${first.name}" and "${other}" carries data`, "Add or drop it with compute().");
    if (first.data) netsFor(first.data[WIRING].layout, data, `like "${first.name}", each input of "${name}"`);
  }
}
