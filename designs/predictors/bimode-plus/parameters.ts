export { type BimodeParameters as BimodePlusParameters, parameters } from "../../bimode/parameters.js";
