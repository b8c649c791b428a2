import { Cell, CellFlag } from "../../netlist/cells.js";
import { HIGH, type Logic, LOW, type Net } from "../../netlist/logic.js";
import type { CellUse, Recipe } from "./cell-use.js";

/** What a family of flip-flops or latches has, in the order of the letters in the name of its gate cells. */
type Feature =
  "clock" | "gate" | "enable" | "asyncReset" | "syncReset" | "enabledReset" | "value" | "set" | "clear" | "load";

const FAMILIES: readonly (readonly [gateCell: string, wordCell: string, features: readonly Feature[]])[] = [
  ["DFF", "$dff", ["clock"]],
  ["DFF", "$adff", ["clock", "asyncReset", "value"]],
  ["DFFE", "$dffe", ["clock", "enable"]],
  ["DFFE", "$adffe", ["clock", "asyncReset", "value", "enable"]],
  ["DFFSR", "$dffsr", ["clock", "set", "clear"]],
  ["DFFSRE", "$dffsre", ["clock", "set", "clear", "enable"]],
  ["SDFF", "$sdff", ["clock", "syncReset", "value"]],
  ["SDFFE", "$sdffe", ["clock", "syncReset", "value", "enable"]],
  ["SDFFCE", "$sdffce", ["clock", "enabledReset", "value", "enable"]],
  ["ALDFF", "$aldff", ["clock", "load"]],
  ["ALDFFE", "$aldffe", ["clock", "load", "enable"]],
  ["DLATCH", "$dlatch", ["gate"]],
  ["DLATCH", "$adlatch", ["gate", "asyncReset", "value"]],
  ["DLATCHSR", "$dlatchsr", ["gate", "set", "clear"]],
  ["SR", "$sr", ["set", "clear"]],
];

/** Each feature's pin on a gate cell and on a word cell. */
const PINS: Readonly<Record<Exclude<Feature, "value">, readonly [string, string]>> = {
  clock: ["C", "CLK"],
  gate: ["E", "EN"],
  enable: ["E", "EN"],
  asyncReset: ["R", "ARST"],
  syncReset: ["R", "SRST"],
  enabledReset: ["R", "SRST"],
  set: ["S", "SET"],
  clear: ["R", "CLR"],
  load: ["L", "ALOAD"],
};

/** `letters` are those of a gate cell, such as `PN0`; a word cell has parameters instead. */
function build(use: CellUse, features: readonly Feature[], letters: string | undefined): void {
  const { gates } = use;
  const outputs = use.output("Q", letters === undefined ? undefined : 1);
  const pinOf = (feature: keyof typeof PINS): string => PINS[feature][letters === undefined ? 1 : 0];
  const isActiveLow = (feature: keyof typeof PINS): boolean =>
    letters ? letters[features.indexOf(feature)] === "N" : use.number(`${pinOf(feature)}_POLARITY`, 1) === 0;
  const active = (feature: keyof typeof PINS, bit: number, absent: Net = LOW): Net => {
    if (!features.includes(feature)) return absent;
    const net =
      feature === "set" || feature === "clear"
        ? use.input(pinOf(feature), outputs.length)[bit]
        : use.bit(pinOf(feature));
    return isActiveLow(feature) ? gates.not(net) : net;
  };
  const timing = features[0] === "clock" || features[0] === "gate" ? features[0] : undefined;
  const values: Logic[] = letters
    ? [Number(letters[features.indexOf("value")] === "1")]
    : use.bits(features.includes("asyncReset") ? "ARST_VALUE" : "SRST_VALUE", outputs.length);

  outputs.forEach((stored, bit) => {
    const value = values[bit] === HIGH ? HIGH : LOW;
    let data = timing ? use.input("D", outputs.length)[bit] : LOW;
    data = gates.mux(active("enabledReset", bit), value, data);
    data = gates.mux(active("enable", bit, HIGH), data, stored);
    data = gates.mux(active("syncReset", bit), value, data);
    const [override, forced] = features.includes("load")
      ? [active("load", bit), use.input("AD", outputs.length)[bit]]
      : [active("asyncReset", bit), value];
    const clear = gates.or(active("clear", bit), gates.and(override, gates.not(forced)));
    const preset = gates.or(active("set", bit), gates.and(override, forced));
    const pins = [clear, preset, timing ? use.bit(pinOf(timing)) : LOW, data];
    use.place(timing === "clock" ? Cell.flipFlop : Cell.latch, pins, [stored], {
      flags: timing && isActiveLow(timing) ? CellFlag.invertedClock : 0,
    });
  });
}

/** Yosys's flip-flops and latches, both single gates such as `$_DFFE_PN0P_` and words such as `$adffe`. */
export function storageRecipe(type: string): Recipe | undefined {
  const [, name, letters] = (/^\$_([A-Z]+)_([NP01]+)_$/.exec(type) ?? []) as (string | undefined)[];
  const fits = (features: readonly Feature[]): boolean =>
    features.length === letters?.length &&
    features.every((feature, index) => (feature === "value") === /\d/.test(letters[index]));
  const family = FAMILIES.find(
    ([gateCell, wordCell, features]) => wordCell === type || (gateCell === name && fits(features)),
  );
  return family && ((use): void => build(use, family[2], letters));
}
