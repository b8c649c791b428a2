import type { VcdOptions } from "../formats/vcd/writer.js";
import { mix } from "../gatesim/random.js";
import { hashText } from "../gatesim/signature.js";
import type { Simulator } from "../gatesim/simulator.js";
import { plural } from "../netlist/errors.js";
import { channelsGoing, type ChannelWires } from "../netlist/handshakes/channels.js";
import type { Logic } from "../netlist/logic.js";
import { formatTime } from "../netlist/time.js";
import { measure, type Meter } from "../testing/meter.js";
import { recordWaveform } from "../testing/simulate.js";
import { atMost } from "../testing/stimulus.js";
import { runStreams } from "../testing/streams/run.js";
import { readStreamInputs } from "../testing/streams/stimulus.js";
import { failCheck } from "./failure.js";
import type { LoadedDesign } from "./load-design.js";
import { describeMeasures, readMeasures } from "./measures-text.js";
import { type EngineFlags, simulatorOptions } from "./options.js";
import { printResult } from "./output.js";
import { DEMONSTRATION_STEPS, loadImages, type StimulusFlags } from "./stimulus-options.js";
import { wrote } from "./text.js";

interface StreamFlags extends EngineFlags, StimulusFlags {
  readonly measure?: boolean;
  readonly json?: boolean;
}

function hashBits(hash: number, bits: readonly Logic[]): number {
  for (let first = 0; first === 0 || first < bits.length; first += 32)
    hash = mix(hash ^ bits.slice(first, first + 32).reduce((word, bit, index) => word | (bit << index), 0));
  return hash;
}

/** `sim` for a design whose ports are channels. Its signature depends on the tokens alone, and not on their times. */
export function simulateStreams(design: LoadedDesign, flags: StreamFlags, vcd: VcdOptions | undefined): void {
  const netlist = design.netlist();
  const { seed, random: steps = flags.cycles ?? DEMONSTRATION_STEPS, stall = 0, timeout } = flags;
  const inputs = readStreamInputs(netlist, { ...atMost(design.stimulus?.(seed), steps), seed });
  const outputs = new Map(channelsGoing(netlist, "output").map((channel) => [channel, { tokens: 0, hash: 1 }]));
  let meter: Meter | undefined;
  const prepare = (sim: Simulator): void => {
    loadImages(sim, flags);
    if (vcd) recordWaveform(sim, vcd);
  };
  const received = (channel: ChannelWires, bits: readonly Logic[]): boolean => {
    const output = outputs.get(channel)!;
    [output.tokens, output.hash] = [output.tokens + 1, hashBits(output.hash, bits)];
    return true;
  };
  const started = (sim: Simulator): unknown => (meter = flags.measure ? measure(sim) : undefined);
  const options = { ...simulatorOptions(flags), stall, timeout };
  const { sim, violation } = runStreams(netlist, inputs, options, { prepare, started, received });

  const signature = violation ? null : hashText([...outputs.values()].reduce((hash, each) => mix(hash ^ each.hash), 1));
  const tokens = Object.fromEntries([...outputs].map(([{ name }, output]) => [name, output.tokens]));
  const measures = meter && readMeasures(netlist, meter);
  const { engine, time, hazards } = sim;
  const [cycles, violations] = [inputs.steps.length, violation ? 1 : 0];
  const result = { engine, cycles, signature, violations, hazards: hazards.length, compared: 0, mismatches: 0 };
  printResult(flags.json, { ...result, time, tokens, measures }, () => [
    `${netlist.name}: ${plural(cycles, "step")} in ${formatTime(time)} on the ${engine} engine, signature ${signature ?? "none"}, ${plural(violations, "violation")}`,
    ...(outputs.size > 0
      ? [
          `Tokens out: ${Object.entries(tokens)
            .map(([name, count]) => `${count} on ${name}`)
            .join(", ")}`,
        ]
      : []),
    ...wrote(vcd?.file),
    ...(measures ? describeMeasures(measures) : []),
  ]);
  if (violation) failCheck(violation.message);
}
