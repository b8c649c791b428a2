import { extname } from "node:path";
import { LatchworkError } from "../netlist/errors.js";
import { type Netlist, refuseOtherThanNetlist } from "../netlist/netlist.js";
import { writeBlif } from "./blif/write.js";
import { writeVerilog } from "./verilog/write.js";
import { writeWholeFile } from "./write-file.js";
import { writeYosysJson } from "./yosys-json/write.js";

const WRITERS: Readonly<Record<string, ((netlist: Netlist) => Iterable<string>) | undefined>> = {
  ".v": writeVerilog,
  ".json": writeYosysJson,
  ".blif": writeBlif,
};

/** Writes a netlist as `.v`, `.json` or `.blif`, whole or not at all. JSON is the form that later releases will open. */
export function saveNetlist(netlist: Netlist, file: string): void {
  refuseOtherThanNetlist(netlist, "saveNetlist()");
  const writer = WRITERS[extname(file).toLowerCase()];
  if (!writer)
    throw new LatchworkError(
      "cannot tell which format to write",
      `End a netlist's name with ${Object.keys(WRITERS).join(" or ")}. For a schematic, elab takes .svg.`,
      { file, line: 0 },
    );
  writeWholeFile(file, writer(netlist));
}
