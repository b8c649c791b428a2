import { elaborate, Random } from "latchwork";
import { scalpIssuer } from "latchwork/designs";
import { expect, test } from "vitest";
import { issuerModel } from "../../designs/scalp-issuer/model.js";
import { UNITS } from "../../designs/scalp-issuer/parameters.js";
import { issuerStimulus } from "../../designs/scalp-issuer/stimulus.js";
import { saved } from "../support/netlists.js";
import { icarus } from "../support/peers.js";

const GROUPS = 60;

/** Four-phase sources and sinks with random waits, written from the protocol. Each sink prints its tokens. */
function handshakeBench({ name, ports }, streams) {
  const fieldsOf = (channel) => ports.map((port) => port.name).filter((each) => each.startsWith(`${channel}_data`));
  const source = ([channel, tokens]) => {
    const send = (token) => {
      const values = fieldsOf(channel).map((each) => `${each} = ${token[each.slice(channel.length + 6)] ?? token};`);
      return `${values.join(" ")} #1 ${channel}_req = 1; wait (${channel}_ack); #1 ${channel}_req = 0; wait (!${channel}_ack); #1;`;
    };
    return `initial begin #20000; ${tokens.map(send).join("\n")} end`;
  };
  const sink = (channel) => `always begin
    wait (!rst && ${channel}_req) $display("${channel}${" %0d".repeat(fieldsOf(channel).length)}", ${fieldsOf(channel)});
    #(1 + {$random} % 2000) ${channel}_ack = 1;
    wait (!${channel}_req) #(1 + {$random} % 500) ${channel}_ack = 0;
  end`;
  const declare = ({ name: port, direction, width }) =>
    direction === "input"
      ? `reg [${width - 1}:0] ${port} = ${Number(port === "rst")};`
      : `wire [${width - 1}:0] ${port};`;
  return `\`timescale 1ps / 1ps
module bench;
  ${ports.map(declare).join("\n")}
  ${name} circuit(${ports.map((port) => `.${port.name}(${port.name})`)});
  initial #10000 rst = 0;
  ${Object.entries(streams).map(source).join("\n")}
  ${UNITS.map(sink).join("\n")}
endmodule
`;
}

test.each(["sequential", "simplified", "full"])(
  "Icarus runs the exported %s issuer to the model's tokens",
  (variant) => {
    const sizes = scalpIssuer.resolve({ variant });
    const stimulus = issuerStimulus(sizes, new Random(1));
    const steps = Array.from({ length: GROUPS }, () => stimulus.next().value);
    const issued = steps.map(issuerModel(sizes)());
    const streams = {
      groups: steps.map(({ groups }) => groups),
      ...(variant === "full" && { taken: steps.flatMap(({ taken }) => taken) }),
    };
    const netlist = elaborate(scalpIssuer.circuit(sizes));
    const lines = icarus(handshakeBench(netlist, streams), [saved(netlist, "issuer.v")]).split("\n");
    for (const unit of UNITS)
      expect(lines.filter((line) => line.startsWith(`${unit} `))).toEqual(
        issued.flatMap((step) => step[unit] ?? []).map((token) => `${unit} ${Object.values(token).join(" ")}`),
      );
  },
);
