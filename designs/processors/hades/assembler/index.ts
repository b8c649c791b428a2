export { assemble, codeImage } from "./assemble.js";
export { disassemble } from "./disassemble.js";
export { dialect } from "./statements.js";
