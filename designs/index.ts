export { bimode } from "./bimode/index.js";
