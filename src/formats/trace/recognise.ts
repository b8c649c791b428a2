import { LatchworkError } from "../../netlist/errors.js";
import { detectEncoding } from "../encoding.js";
import { BT9_TITLE, Bt9Decoder } from "./bt9.js";
import { Cbp2Decoder } from "./cbp2.js";
import { Cbp2025Decoder } from "./cbp2025.js";
import { ColumnDecoder } from "./columns.js";
import type { DecoderOptions, TraceDecoder } from "./decoder.js";
import { withoutComment } from "./line-decoder.js";
import { RecordDecoder } from "./record-decoder.js";
import { findRecordHeading } from "./record-heading.js";

export const SAMPLE_BYTES = 4096;
/** A few stray bytes are damage to a text, which its reader reports by line. */
const MOST_STRAY_SHARE = 0.1;
/** No binary format has a signature. After this many good records, a bad one is damage, not another format. */
const CONVINCING_RECORDS = 16;

const FORMATS =
  "The formats are our records, NC State's and UC San Diego's text, CBP-2, BT9 and CBP 2025: plain, gzip or bzip2.";
const PACKINGS: Readonly<Record<string, RegExp>> = {
  "a zip archive or a workbook": /^504b0304/,
  "packed with xz": /^fd377a585a00/,
  "packed with zstd": /^28b52ffd/,
  "a tar archive": /^.{514}7573746172/,
  "packed twice": /^(1f8b08|425a683.314159)/,
};

function recogniseBinary(sample: Uint8Array, options: DecoderOptions): TraceDecoder | undefined {
  const trials = [Cbp2025Decoder, Cbp2Decoder].map((Decoder) => {
    const trial = new Decoder({ name: options.name, pcShift: 0 });
    try {
      trial.decode(sample);
      return { Decoder, isSound: trial.records > 0, records: trial.records };
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      return { Decoder, isSound: false, records: trial.records };
    }
  });
  const found = trials.find(({ isSound }) => isSound) ?? trials.find(({ records }) => records >= CONVINCING_RECORDS);
  return found && new found.Decoder(options);
}

/** The decoder for a trace that starts with `head`, once unpacked. */
export function recognise(head: Uint8Array, options: DecoderOptions): TraceDecoder {
  const sample = Buffer.from(head.subarray(0, SAMPLE_BYTES));
  const place = { file: options.name, line: 0 };
  const packing = Object.keys(PACKINGS).find((name) => PACKINGS[name].test(sample.toString("hex")));
  if (packing) throw new LatchworkError(`this file is ${packing}`, "Unpack it, or pipe the trace in as -.", place);
  const text = new TextDecoder(detectEncoding(sample).name).decode(sample);
  const strays = text.match(/[^\P{Cc}\t\r\n]|\ufffd/gu)?.length ?? 0;
  if (strays <= MOST_STRAY_SHARE * text.length) {
    const lines = text.split(/[\r\n]+/).map(withoutComment);
    if (lines.join("\n").trimStart().toUpperCase().startsWith(BT9_TITLE)) return new Bt9Decoder(options);
    const titles = findRecordHeading(lines);
    return titles >= 0 ? new RecordDecoder(options, titles) : new ColumnDecoder(options);
  }
  const decoder = recogniseBinary(sample, options);
  if (!decoder) throw new LatchworkError("this is not a trace in any format that Latchwork reads", FORMATS, place);
  return decoder;
}
