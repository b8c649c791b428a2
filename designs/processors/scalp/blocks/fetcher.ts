import {
  cell,
  type Channel,
  channel,
  channelInput,
  channelOutput,
  concat,
  constant,
  defineModule,
  type ModuleOf,
  type UInt,
} from "latchwork";
import { compute, fork, join, merge, poll, sequence, variable, waitUntil } from "latchwork/parts";
import type { IssuerParameters } from "../../../scalp-issuer/parameters.js";
import { type Group, groupShape } from "../../../scalp-issuer/ports.js";
import { oneHot } from "../../../shared/circuits/words.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { queue } from "../../clockless/flow.js";
import { word } from "../../clockless/host.js";
import { CHUNK_BITS, FIG_CHUNKS } from "../isa.js";
import { COLUMN_BITS, DEPTHS } from "./signals.js";

/** The fetcher's latches are the first stage of the FIFO of groups. */
export const issuerParameters = ({ codeBits }: MemorySizes): IssuerParameters => ({
  variant: "full",
  columns: FIG_CHUNKS,
  chunkBits: CHUNK_BITS,
  depth: DEPTHS.groups - 1,
  addressBits: codeBits - COLUMN_BITS,
});

type Inputs = { targets: Channel<UInt>; low: Channel<UInt>; high: Channel<UInt> };
type Outputs = { fetches: Channel<UInt>; groups: Channel<Group> };

/** From its first target on, it reads a group whenever it has room: the target if one has come, or else the next. */
export function Fetcher(sizes: MemorySizes): ModuleOf<Inputs, Outputs> {
  const { codeBits } = sizes;
  const shape = groupShape(issuerParameters(sizes));
  const ports = {
    targets: channelInput(codeBits),
    low: channelInput(word),
    high: channelInput(word),
    fetches: channelOutput(codeBits - 2),
    groups: channelOutput(shape),
  };
  return defineModule("Fetcher", ports, (io) => {
    const target = queue("target", io.targets, DEPTHS.targets).out;
    const [ticks, ready] = [channel("ticks"), channel("ready")];
    const running = cell.cElement(constant(1, 1), { rise: [target.req], reset: 0, name: "running" });
    ticks.req.assign(cell.and(running, cell.not(ticks.ack)));
    const [choosing, readingLow, readingHigh] = sequence("steps", ready, 3);

    const increments = channel("increments", codeBits - COLUMN_BITS);
    const following = variable("following", increments);
    const { none, found } = poll("jumps", choosing, target);
    const marks = oneHot(found.data.truncate(COLUMN_BITS), FIG_CHUNKS);
    const place = variable(
      "place",
      merge("next", [
        compute("inOrder", none, { address: following, targets: constant<number>(FIG_CHUNKS, 0) }),
        compute("jumped", found, { address: found.data.slice(codeBits - 1, COLUMN_BITS), targets: marks }),
      ]),
    );
    const { address, targets } = place;
    const [lowTurn, counting] = fork("meanwhile", readingLow);
    increments.assign(compute("increment", counting, address.add(1)));
    const halves = [lowTurn, readingHigh].map((turn, half) =>
      compute(`half${half}`, turn, concat(address, constant(1, half))),
    );
    io.fetches.assign(merge("reads", halves));

    const low = queue("lowHalf", io.low, 1);
    const high = queue("highHalf", compute("placed", io.high, { half: io.high.data, address, targets }), 1);
    ready.assign(waitUntil("room", ticks, [low.hasRoom, high.hasRoom]));
    const whole = join("whole", { low: low.out, high: high.out });
    const bits = concat(whole.data.high.half, whole.data.low);
    const group = constant(shape, {
      chunks: Array.from({ length: FIG_CHUNKS }, (_, at) => bits.slice(CHUNK_BITS * (at + 1) - 1, CHUNK_BITS * at)),
      immediates: bits.slice(bits.width - 1, CHUNK_BITS * FIG_CHUNKS),
      targets: whole.data.high.targets,
      address: whole.data.high.address,
    });
    io.groups.assign(compute("group", whole, group));
  });
}
