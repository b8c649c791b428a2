import { LatchworkError, showHostValue } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { refuseUnknownOptions, suggestNames } from "../netlist/spelling.js";
import { readBench } from "./bench/read.js";
import { readBlif } from "./blif/read.js";
import { Importer, type ReadOptions } from "./importer.js";
import { formatExtension, readText } from "./read-file.js";
import { annotate } from "./sdf/annotate.js";
import { readVerilog } from "./verilog/read/read.js";
import { readYosysJson } from "./yosys-json/read.js";

const READERS: ReadonlyMap<string, (text: string, importer: Importer) => void> = new Map([
  [".v", readVerilog],
  [".vg", readVerilog],
  [".sv", readVerilog],
  [".json", readYosysJson],
  [".blif", readBlif],
  [".bench", readBench],
]);

export function isNetlistFile(file: string): boolean {
  return READERS.has(formatExtension(file));
}

function checkOptions(options: ReadOptions, file: string): void {
  refuseUnknownOptions(options, ["top", "clocks", "parameters", "undriven", "allowLoops", "liberty", "sdf"]);
  const stranger = [options.liberty ?? [], options.sdf ?? []].flat().find((name) => typeof name !== "string");
  if (stranger !== undefined)
    throw new LatchworkError(`liberty and sdf take names of files, not ${showHostValue(stranger)}`);
  if (options.sdf !== undefined && [options.liberty ?? []].flat().length === 0)
    throw new LatchworkError(
      "an SDF file gives the delays of a library's cells, but there is no library",
      "Add --liberty FILE, or { liberty: FILE }.",
      { file: options.sdf, line: 0 },
    );
  if (![undefined, 0, "x"].includes(options.undriven))
    throw new LatchworkError(`undriven cannot be ${showHostValue(options.undriven)}`, 'Use 0 or "x".');
  if (options.clocks !== undefined && !Array.isArray(options.clocks))
    throw new LatchworkError("clocks must be a list of names");
  const [parameter] = Object.keys(options.parameters ?? {});
  if (parameter !== undefined && READERS.get(formatExtension(file)) !== readVerilog) {
    throw new LatchworkError(
      `this netlist has no parameter "${parameter}"`,
      suggestNames(parameter, [], "parameters"),
      { file, line: 0 },
    );
  }
}

/** Reads structural Verilog, Yosys JSON, BLIF or `.bench`, plain or gzipped, as the file's extension says. */
export function loadNetlist(file: string, options: ReadOptions = {}): Netlist {
  const read = READERS.get(formatExtension(file));
  if (!read)
    throw new LatchworkError("cannot tell this netlist's format", "End the name with .v, .json, .blif or .bench.", {
      file,
      line: 0,
    });
  checkOptions(options, file);
  const importer = new Importer(file, options);
  try {
    read(readText(file), importer);
  } catch (error) {
    // Each limit on nesting leaves room on the stack, but a file that comes near several at once may not.
    const isOverflow = error instanceof RangeError && error.message.includes("call stack");
    throw isOverflow
      ? new LatchworkError("too large: its modules and brackets together are nested too deeply", undefined, {
          file,
          line: 0,
        })
      : error;
  }
  const netlist = importer.finish();
  return options.sdf === undefined ? netlist : annotate(netlist, options.sdf);
}
