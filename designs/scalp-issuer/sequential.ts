import { concat, constant, defineModule, type Module } from "latchwork";
import { compute, fifo, latchStage, merge, selectOutput, sequence } from "latchwork/parts";
import { onlyIf } from "../shared/circuits/words.js";
import { type IssuerParameters, UNITS } from "./parameters.js";
import { instructionShape, type IssuerPorts, issuerPorts } from "./ports.js";

/** The baseline: it counts through a group's chunks, and sends each through a five-way select. */
export const SequentialIssuer = (parameters: IssuerParameters): Module<IssuerPorts> =>
  defineModule("ScalpIssuer", issuerPorts(parameters), (io) => {
    const group = fifo("fifo", io.groups, { depth: parameters.depth });
    const chunks = group.data.chunks.elements;
    const turns = sequence("count", compute("waiting", group), chunks.length);
    const picked = merge(
      "multiplexer",
      turns.map((turn, column) => compute(`chunk${column}`, turn, chunks[column])),
    );
    // The stage lets the next chunk be picked while this one is issued.
    const current = latchStage("current", picked);
    const chunk = current.data;
    const isRegisters = chunk.msb();
    const low = onlyIf(isRegisters.not(), chunk.slice(chunk.width - 2, chunk.width - 3));
    selectOutput("select", compute("held", current), concat(isRegisters, low), UNITS.length).forEach(
      (chosen, index) => {
        const instruction = constant(instructionShape(parameters, UNITS[index]), { chunk });
        io[UNITS[index]].assign(compute(`${UNITS[index]}Chosen`, chosen, instruction));
      },
    );
  });
