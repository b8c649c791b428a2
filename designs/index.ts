export { bimode } from "./bimode/index.js";
export { earlePipe } from "./pipelines/earle-pipe/index.js";
