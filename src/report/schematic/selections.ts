// Says in Verilog's way which bits a pin takes from a source, such as `[7:4]` or `{2×[7],[7:2]}`.
import { bitsToText, HIGH, type Net } from "../../netlist/logic.js";
import { isWire, sameNets, sliceText } from "../circuit-index.js";
import type { PartPin } from "./parts.js";

const MOST_TERMS = 4;

export const withoutRemoved = (nets: readonly Net[]): Net[] => nets.filter((net) => net >= 0);

export function constantText(nets: readonly Net[]): string {
  const bits = bitsToText(nets.map((net) => Math.max(0, net)));
  if (nets.some((net) => net > HIGH)) return /^(.)\1*$/.test(bits) ? bits[0] : `0b${bits}`;
  const value = BigInt(`0b0${bits}`);
  return value < 10n ? String(value) : `0x${value.toString(16)}`;
}

export const sizedConstantText = (nets: readonly Net[]): string => `${nets.length}'${constantText(nets)}`;

/** Cuts a word wherever a bit does not go on from the run before it. */
export function runsOf(nets: readonly Net[], continues: (run: readonly Net[], net: Net) => boolean): Net[][] {
  const runs: Net[][] = [];
  for (const net of nets) {
    if (runs.length > 0 && continues(runs.at(-1)!, net)) runs.at(-1)!.push(net);
    else runs.push([net]);
  }
  return runs;
}

/** `name` is the source's, and `prefix` goes before those of its members. Both are empty where a wire leads to it. */
export function selectionText(source: PartPin, given: readonly Net[], name: string = "", prefix: string = ""): string {
  const [nets, whole] = [withoutRemoved(given), withoutRemoved(source.nets)];
  const count = (some: readonly Net[]): string => `${new Set(some.filter(isWire)).size} bits${name && ` of ${name}`}`;
  const slice = (some: readonly Net[]): string | undefined => {
    if (sameNets(whole, some)) return name;
    const member = (source.members ?? [source]).find((each) => sliceText(each, some) !== undefined);
    return member && (source.members ? prefix + member.name : name) + sliceText(member, some)!;
  };
  // Zeros on top go without saying.
  const shown = nets.slice(0, nets.findLastIndex((net) => net !== 0) + 1);
  const [plain, reversed] = [slice(nets) ?? slice(shown), slice(shown.toReversed())];
  if (plain !== undefined) return plain;
  if (reversed !== undefined) return `${reversed} reversed`.trim();
  const runs = runsOf(shown, (run, net) => {
    if (!isWire(net) || !isWire(run[0])) return !isWire(net) && !isWire(run[0]);
    const isRepeat = run[0] === run.at(-1) && net === run[0];
    return isRepeat || (run[0] !== run[1] && source.nets[source.nets.indexOf(run.at(-1)!) + 1] === net);
  });
  if (runs.length > MOST_TERMS) return `${count(nets)}, mixed`;
  const terms = runs.reverse().map((run) => {
    if (!isWire(run[0])) return sizedConstantText(run);
    return run[0] === run[1] ? `${run.length}×${slice([run[0]]) || "·"}` : (slice(run) ?? count(run)) || "·";
  });
  return terms.length === 1 ? terms[0] : `{${terms.join(",")}}`;
}
