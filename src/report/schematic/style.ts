import { FONT_SIZE, MONOSPACE, type Palette } from "../theme.js";

/** Colours are filled in, and not left as variables, since many viewers of SVG files have none. */
export const schematicStyle = (colour: Palette): string => `
.schematic text { font-size: ${FONT_SIZE}px; font-family: ${MONOSPACE}; fill: ${colour("ink")}; white-space: pre; }
.schematic .title, .schematic .name { font-weight: bold; }
.schematic .pin, .schematic .note { fill: ${colour("faint")}; }
.schematic .label { fill: ${colour("wire")}; }
.schematic .paper { fill: ${colour("paper")}; }
.schematic .wire { fill: none; stroke: ${colour("wire")}; stroke-width: 1; }
.schematic .wire.bus { stroke-width: 2.4; }
.schematic .reach { fill: none; stroke: none; stroke-width: 7; pointer-events: stroke; }
.schematic .joint { fill: ${colour("wire")}; }
.schematic .mark { fill: none; stroke: ${colour("ink")}; stroke-width: 1; }
.schematic .body { fill: ${colour("gate")}; stroke: ${colour("ink")}; stroke-width: 1.2; stroke-linejoin: round; }
.schematic .module .body { fill: ${colour("module")}; }
.schematic .operator .body { fill: ${colour("operator")}; }
.schematic .flipFlop .body, .schematic .latch .body, .schematic .cElement .body, .schematic .memory .body, .schematic .mutex .body { fill: ${colour("storage")}; }
.schematic .input .body, .schematic .output .body, .schematic .summary .body { fill: ${colour("panel")}; }
.schematic .summary .body { stroke-dasharray: 5 3; }
.schematic .join .body, .schematic .part.bus .body { fill: ${colour("wire")}; stroke: ${colour("wire")}; }
`;
