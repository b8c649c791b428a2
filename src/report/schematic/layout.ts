import type { ELK, ElkNode, ElkPort } from "elkjs/lib/elk-api.js";
import type { Frame } from "./frames.js";
import type { Wire } from "./wiring.js";

export type Layouter = Pick<ELK, "layout">;

/** The better placement takes too long above this many wires. */
const MOST_WIRES_WITH_CARE = 80;

const COMMON = {
  "elk.algorithm": "layered",
  "elk.edgeRouting": "ORTHOGONAL",
  "elk.padding": "[top=16,left=16,bottom=16,right=16]",
  "elk.separateConnectedComponents": "false",
  "elk.spacing.nodeNode": "10",
  "elk.spacing.edgeEdge": "8",
  "elk.spacing.edgeNode": "8",
  "elk.layered.spacing.nodeNodeBetweenLayers": "14",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "8",
  "elk.layered.spacing.edgeNodeBetweenLayers": "8",
};
const FOLDED = { "elk.layered.wrapping.strategy": "SINGLE_EDGE", "elk.aspectRatio": "2.6" };
const LAYER: Readonly<Record<string, string | undefined>> = { input: "FIRST", output: "LAST" };

function nodeOf(frame: Frame, part: number): ElkNode {
  const { width, height, wired } = frame;
  const port = (id: string, x: number, y: number, side: string): ElkPort => ({
    ...{ id, x, y, width: 0, height: 0 },
    layoutOptions: { "elk.port.side": side },
  });
  return {
    ...{ id: `${part}`, width, height },
    layoutOptions: {
      "elk.portConstraints": "FIXED_POS",
      "elk.layered.layering.layerConstraint": LAYER[wired.part.symbol] ?? "NONE",
    },
    ports: [
      ...wired.inputs.map((_, pin) => port(`${part}i${pin}`, 0, frame.inputY(pin), "WEST")),
      ...wired.outputs.map((_, pin) => port(`${part}o${pin}`, width, frame.outputY(pin), "EAST")),
    ],
  };
}

/** The result's children are the frames, and its edges the wires, in order. */
export function layOut(
  elk: Layouter,
  frames: readonly Frame[],
  wires: readonly Wire[],
  isChain: boolean,
): Promise<ElkNode> {
  const isSmall = wires.length <= MOST_WIRES_WITH_CARE;
  return elk.layout({
    id: "sheet",
    layoutOptions: {
      ...COMMON,
      ...(isChain && FOLDED),
      "elk.layered.nodePlacement.strategy": isSmall ? "NETWORK_SIMPLEX" : "BRANDES_KOEPF",
      "elk.layered.thoroughness": isSmall ? "7" : "2",
    },
    children: frames.map(nodeOf),
    edges: wires.map(({ from, to }, wire) => ({
      id: `w${wire}`,
      sources: [`${from.part}o${from.pin}`],
      targets: [`${to.part}i${to.pin}`],
    })),
  });
}
