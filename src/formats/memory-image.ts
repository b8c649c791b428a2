import { extend } from "../netlist/arithmetic.js";
import { LatchworkError, plural, quote } from "../netlist/errors.js";
import { bitsToInteger, patternToBits } from "../netlist/integers.js";
import { checkLimit, LIMITS } from "../netlist/limits.js";
import { digitsToBits, HIGH, type Logic } from "../netlist/logic.js";
import { littleEndian } from "./bytes.js";
import { formatExtension, linesOf, readRawBytes, readText, unzip } from "./read-file.js";

interface ImageWord {
  readonly address: number;
  readonly bits: readonly Logic[];
  /** 0 in a raw file. */
  readonly line: number;
}

interface ImageShape {
  readonly width: number;
  readonly depth: number;
}

function tooLong(file: string, line: number, address: number, depth: number): LatchworkError {
  return new LatchworkError(
    `this image reaches word ${address}, but the memory has ${plural(depth, "word")}`,
    undefined,
    { file, line },
  );
}

/** The text that `$readmemh` or `$readmemb` takes: words, `@address` marks and comments. */
export function* readHexImage(
  file: string,
  { width, depth, binary = false, start = 0, end }: ImageShape & { binary?: boolean; start?: number; end?: number },
): Generator<ImageWord> {
  const text = readText(file).replace(/\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))/g, (comment) =>
    /^\/\/|\*\/$/.test(comment) ? comment.replace(/[^\n]+/g, " ") : " /* ",
  );
  const step = end !== undefined && end < start ? -1 : 1;
  let address = start;
  for (const [content, line] of linesOf(text)) {
    for (const word of content.split(/\s+/).filter(Boolean)) {
      const digits = word
        .toLowerCase()
        .replaceAll("_", "")
        .replace(binary ? /^$/ : /^0x(?=[\da-f]+$)/, "");
      if (/^@[\da-f]+$/.test(digits)) {
        address = parseInt(digits.slice(1), 16);
        continue;
      }
      if (!(binary ? /^[01xz]+$/ : /^[\da-fxz]+$/).test(digits)) {
        throw new LatchworkError(
          `${quote(word)} is neither a ${binary ? "binary" : "hexadecimal"} word nor an @address`,
          "A raw binary image must have a name that ends in .bin.",
          { file, line },
        );
      }
      checkLimit("width", digits.length, { file, line });
      const bits = digitsToBits(digits, binary ? 1 : 4);
      if (bits.includes(HIGH, width))
        throw new LatchworkError(`${quote(word)} does not fit in ${plural(width, "bit")}`, undefined, { file, line });
      // Verilog stops at the last address that it was given.
      if (end !== undefined && (address - end) * step > 0) return;
      if (address >= depth) throw tooLong(file, line, address, depth);
      yield { address, bits: extend(bits, width, bits[bits.length - 1] > HIGH), line };
      address += step;
    }
  }
}

/** Each word takes whole bytes, the least significant first. */
function* readRawImage(file: string, { width, depth }: ImageShape): Generator<ImageWord> {
  // Raw data may happen to begin as a gzip file does, so only the name can say.
  const bytes = /\.gz$/i.test(file) ? unzip(readRawBytes(file), file) : readRawBytes(file);
  const size = Math.ceil(width / 8);
  const place = { file, line: 0 };
  if (bytes.length % size !== 0)
    throw new LatchworkError(
      `${plural(bytes.length, "byte")} is not a whole number of ${size}-byte words`,
      "Pad the file.",
      place,
    );
  if (bytes.length / size > depth) throw tooLong(file, 0, bytes.length / size - 1, depth);
  for (let address = 0; address < bytes.length / size; address++) {
    const word = littleEndian(bytes.subarray(address * size, (address + 1) * size));
    if (word >> BigInt(width) !== 0n)
      throw new LatchworkError(
        `word ${address} is ${word}, which does not fit in ${plural(width, "bit")}`,
        undefined,
        place,
      );
    yield { address, bits: patternToBits(word, width), line: 0 };
  }
}

/** Every word of an image: raw binary if its name ends in `.bin`, `.raw` or `.img`, else `$readmemh` text. */
export function readImageWords(file: string, shape: ImageShape): ImageWord[] {
  const words = [
    ...(/^\.(bin|raw|img)$/.test(formatExtension(file)) ? readRawImage(file, shape) : readHexImage(file, shape)),
  ];
  if (words.length === 0) throw new LatchworkError("this image holds no words", undefined, { file, line: 0 });
  return words;
}

/**
 * A memory image as words of `width` bits, for `rom` or a RAM's `initial`: raw bytes if its name ends in `.bin`, `.raw` or
 * `.img`, else `$readmemh` text. Gaps, and the rest of `depth` words, are zeros. By default the list ends with the image.
 */
export function readMemoryImage(file: string, width: number, depth?: number): bigint[] {
  if (!Number.isInteger(width) || width < 1) throw new LatchworkError("readMemoryImage() needs the width of a word");
  const words = readImageWords(file, {
    width,
    depth: depth ?? Math.floor(LIMITS.memoryBits.most / Math.max(width, 16)),
  });
  const list = new Array<bigint>(depth ?? words.reduce((end, { address }) => Math.max(end, address + 1), 0)).fill(0n);
  for (const { address, bits, line } of words) {
    if (bits.some((bit) => bit > HIGH))
      throw new LatchworkError(
        `word ${address} holds X or Z, which is not a number`,
        "Load it with loadMemoryImage() instead.",
        { file, line },
      );
    list[address] = bitsToInteger(bits);
  }
  return list;
}
