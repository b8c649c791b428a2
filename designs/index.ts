export { bimode } from "./bimode/index.js";
export { scalpIssuer } from "./scalp-issuer/index.js";
export { earlePipe } from "./pipelines/earle-pipe/index.js";
export { harpPipe } from "./harp-pipe/index.js";
