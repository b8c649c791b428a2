import { createRequire } from "node:module";

interface BigintBuffer {
  toBigIntLE(bytes: Buffer): bigint;
}

let library: BigintBuffer | undefined;

/** The number in some bytes, the least significant first. */
export function littleEndian(bytes: Buffer): bigint {
  // Only the JavaScript build may be loaded: the native one has a buffer overflow (CVE-2025-3194).
  library ??= createRequire(import.meta.url)("bigint-buffer/dist/browser.js") as BigintBuffer;
  return library.toBigIntLE(bytes);
}
