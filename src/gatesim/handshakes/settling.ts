import { gateOutput, isGate } from "../../netlist/cells.js";
import { findDeclaredLoopNets, orderNets } from "../../netlist/graph.js";
import { type ChannelWires, channelsOf } from "../../netlist/handshakes/channels.js";
import { channelDataNets, controlNets } from "../../netlist/handshakes/control.js";
import { fourValued, type Logic, type Net } from "../../netlist/logic.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "../../netlist/netlist.js";

/** For each channel, the gates between its data and the storage, control or other data before it, in the order of flow. */
const dataGates = oncePerNetlist((netlist: Netlist): Map<ChannelWires, Net[]> => {
  const [control, data, loops] = [controlNets(netlist), channelDataNets(netlist), findDeclaredLoopNets(netlist)];
  const position = new Int32Array(netlist.netLimit);
  orderNets(netlist).nets.forEach((net, index) => (position[net] = index));
  const isWorkedOut = (net: Net): boolean =>
    netlist.driver[net] !== NO_CELL &&
    isGate(netlist.kindOf(netlist.driver[net])) &&
    !control.has(net) &&
    !loops.has(net);
  const gatesOf = (channel: ChannelWires): Net[] => {
    const cone = new Set(channel.data.filter(isWorkedOut));
    for (const net of cone)
      for (const input of netlist.inputsOf(netlist.driver[net]))
        if (isWorkedOut(input) && !data.has(input)) cone.add(input);
    return [...cone].sort((a, b) => position[a] - position[b]);
  };
  return new Map(channelsOf(netlist).map((channel) => [channel, gatesOf(channel)]));
});

/**
 * A bit of a channel's data that a change is still on its way to. Waiting to see it come would miss it, whenever the
 * receiver is quick enough to take the stale value first.
 */
export function findUnsettledData(netlist: Netlist, channel: ChannelWires, values: Uint8Array): Net | undefined {
  const corrected = new Map<Net, Logic>();
  const pins: Logic[] = [];
  for (const net of dataGates(netlist).get(channel)!) {
    const cell = netlist.driver[net];
    pins.length = 0;
    for (let pin = netlist.cells.inputStart[cell]; pin < netlist.cells.inputStart[cell + 1]; pin++)
      pins.push(corrected.get(netlist.cells.inputs[pin]) ?? values[netlist.cells.inputs[pin]]);
    const settled = gateOutput(fourValued, netlist.kindOf(cell), pins);
    if (settled !== values[net]) corrected.set(net, settled);
  }
  return corrected.size === 0 ? undefined : channel.data.find((net) => corrected.has(net));
}
