// A merge whose inputs do not take turns. What follows from that looks like a fault of the data or of some gate.
import { addTo } from "../../netlist/groups.js";
import { type ChannelWires, channelsOf, wiresKey } from "../../netlist/handshakes/channels.js";
import { HIGH, type Net } from "../../netlist/logic.js";
import { type Netlist, oncePerNetlist } from "../../netlist/netlist.js";
import { type Part, partMap } from "./parts.js";

export interface MergeInput {
  readonly merge: Part;
  readonly input: ChannelWires;
}

/** By request. A fork may give one to several merges. */
export const mergeInputs = oncePerNetlist((netlist: Netlist): ReadonlyMap<Net, readonly MergeInput[]> => {
  const byRequest = new Map<Net, MergeInput[]>();
  for (const merge of partMap(netlist).parts.filter(({ kind }) => kind === "Merge"))
    for (const input of merge.inputs) addTo(byRequest, input.request, { merge, input });
  return byRequest;
});

/** For an input whose request has just risen: what is wrong, and its cure, if the merge is busy with another. */
export function describeCollision(
  netlist: Netlist,
  { merge, input }: MergeInput,
  values: Uint8Array,
): string | undefined {
  const isStillAnswered = values[merge.outputs[0].acknowledge] === HIGH && values[input.acknowledge] !== HIGH;
  const rival = merge.inputs.find(
    (other) =>
      other !== input && (values[other.request] === HIGH || (isStillAnswered && values[other.acknowledge] === HIGH)),
  );
  if (!rival) return undefined;
  const [first, second] = merge.inputs
    .filter((each) => each === input || each === rival)
    .map((each) => channelsOf(netlist).find((outer) => wiresKey(outer) === wiresKey(each))!.name);
  return `the merge "${merge.name}" has requests on "${first}" and "${second}" at once\n  A merge needs inputs that take turns. Use arbiter() for those that may not.`;
}
