import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Writable } from "node:stream";

/** Each bit of `mask` marks an X, where that of `value` is 0, or a Z, where it is 1. */
type OnChange = (id: string, value: bigint, mask: bigint) => void;

interface Parser extends Writable {
  readonly change: {
    any(listener: (id: string, time: bigint, command: number, value?: bigint, mask?: bigint) => void): void;
  };
}

/** vcd-stream's codes for the one-bit records 0, 1, x and z. */
const SCALARS: Readonly<Record<number, readonly [bigint, bigint]>> = {
  14: [0n, 0n],
  15: [1n, 0n],
  16: [0n, 1n],
  18: [1n, 1n],
};

/** Its buffers are fixed, and it copies each chunk onto a small stack. */
export const MOST_DECODED_BITS = 4096;
const CHUNK_BYTES = 16_384;

/**
 * vcd-stream's WebAssembly parser, which needs no native build. It is given only four-valued records, because it drops
 * reals, strings and everything in `$dumpall`, `$dumpon` and `$dumpoff`; loses the rest of the file after a keyword that
 * it does not know, and a last record with no line break; reads `L` and `H` as `Z`; and keeps 32 bits of a time.
 */
export async function startDecoder(onChange: OnChange): Promise<(records: string) => void> {
  const require = createRequire(import.meta.url);
  const createModule = require("vcd-stream/out/vcd.js") as (settings: object) => Promise<unknown>;
  const createParser = require("vcd-stream/lib/web-vcd-parser.js") as (module: unknown) => Promise<Parser>;
  const wasmBinary = readFileSync(require.resolve("vcd-stream/out/vcd.wasm"));
  // Its empty main() would set process.exitCode to 0.
  const parser = await createParser(await createModule({ wasmBinary, noInitialRun: true }));
  parser.change.any((id, _time, command, value, mask) =>
    onChange(id, value ?? SCALARS[command][0], mask ?? SCALARS[command][1]),
  );
  const decode = (records: string): void => {
    const bytes = Buffer.from(records, "latin1");
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES)
      parser.write(bytes.subarray(start, start + CHUNK_BYTES));
  };
  decode("$enddefinitions $end\n");
  return decode;
}
