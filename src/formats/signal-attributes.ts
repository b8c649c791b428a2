// The text of the attributes in which our files keep what a signal is for.
import { LatchworkError, type SourceLocation } from "../netlist/errors.js";
import { PROTOCOLS } from "../netlist/handshakes/channels.js";
import type { ClockWaveform, ControlRole, HandshakeMark } from "../netlist/netlist.js";
import { toPicoseconds } from "../netlist/time.js";
import { checkWaveform, WAVEFORM_PERCENTAGES, WAVEFORM_TIMES } from "../netlist/waveform.js";

const CONTROLS: readonly ControlRole[] = ["clock", "reset", "resetLow"];
const HANDSHAKE_MARKS: readonly HandshakeMark[] = [...PROTOCOLS, "data", "mayGlitch"];

export function controlFromText(text: string | undefined): ControlRole | undefined {
  return CONTROLS.find((control) => control === text);
}

export function handshakeFromText(text: string | undefined): HandshakeMark | undefined {
  return HANDSHAKE_MARKS.find((mark) => mark === text);
}

/** Such as `period=4000;duty=25`, with times in picoseconds. */
export function waveformToText(waveform: ClockWaveform | undefined): string | undefined {
  const times = WAVEFORM_TIMES.flatMap((name) =>
    waveform?.[name] === undefined ? [] : `${name}=${toPicoseconds(waveform[name])}`,
  );
  const shares = WAVEFORM_PERCENTAGES.flatMap((name) =>
    waveform?.[name] === undefined ? [] : `${name}=${waveform[name]}`,
  );
  return [...times, ...shares].join(";") || undefined;
}

export function waveformFromText(text: string | undefined, source: SourceLocation): ClockWaveform | undefined {
  if (text === undefined) return undefined;
  const entries = text.split(";").map((entry) => entry.split("="));
  try {
    return checkWaveform("a clock", Object.fromEntries(entries.map(([name, value]) => [name, Number(value)])));
  } catch (error) {
    throw new LatchworkError(
      `this clock's waveform is damaged: ${(error as LatchworkError).problem}`,
      undefined,
      source,
    );
  }
}
