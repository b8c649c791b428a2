// What the handshake parts refuse.
import { designError } from "../../dsl/caller.js";
import { Channel, checkChannel } from "../../dsl/channels.js";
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

export function checkPartName(name: unknown): void {
  if (typeof name !== "string")
    throw designError(
      `a part needs a name, not ${name instanceof Channel ? `the channel "${name.name}"` : showHostValue(name)}`,
      'The name comes first, as in latchStage("held", channel).',
    );
  checkName(name, "a part");
}

/** For the parts that make no channel, and so have nothing to name. */
export function checkUnnamedInput(part: string, given: Channel, protocol?: Protocol): void {
  if (typeof given === "string") throw designError(`${part}() takes no name`, `Write ${part}(channel).`);
  checkChannel(given, `${part}()`, protocol);
}

/** The name comes first, so that leaving it out is blamed for what follows. */
export function checkInput(name: string, given: Channel, protocol?: Protocol): void {
  checkPartName(name);
  checkChannel(given, `"${name}"`, protocol);
}

export function checkChannels(name: string, channels: readonly Channel[]): void {
  checkPartName(name);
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
