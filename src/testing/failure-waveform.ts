import { formatLocation, LatchworkError } from "../netlist/errors.js";

export interface SavedWaveform {
  readonly vcd?: string;
  /** A line for the failure's report. */
  readonly note: string;
}

/** A waveform that cannot be written must not hide the failure that it was to show. */
export function saveFailureWaveform(file: string, write: () => void, subject: string = "The waveform"): SavedWaveform {
  try {
    write();
    return { vcd: file, note: `${subject} is in ${formatLocation({ file, line: 0 })}` };
  } catch (error) {
    if (!(error instanceof LatchworkError)) throw error;
    return { note: `The waveform was not saved: ${error.message}` };
  }
}
