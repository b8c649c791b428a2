import { createRequire } from "node:module";

interface SlowModules {
  "node:child_process": typeof import("node:child_process");
  "node:os": typeof import("node:os");
  "node:worker_threads": typeof import("node:worker_threads");
  "node:zlib": typeof import("node:zlib");
}

/** One of Node's modules that takes milliseconds to load, for code that seldom needs it and cannot await. */
export function loadBuiltIn<Name extends keyof SlowModules>(name: Name): SlowModules[Name] {
  return createRequire(import.meta.url)(name) as SlowModules[Name];
}
