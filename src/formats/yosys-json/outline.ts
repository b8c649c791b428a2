import { LatchworkError } from "../../netlist/errors.js";
import { addModule, type ModuleOutline, noteUse, type Use } from "../module-tree.js";
import { findRecipe } from "../yosys-cells/recipes.js";
import { Entry } from "./entry.js";
import { FORMAT_VERSION } from "./format.js";
import type { Bookmark, JsonCursor } from "./json-cursor.js";

/** A module, with the places of its sections, which are read again for each instance. */
export interface JsonModule extends ModuleOutline {
  readonly attributes: Entry;
  readonly sections: ReadonlyMap<string, Bookmark>;
}

/** About how many characters of JSON make a step of work. */
const CHARACTERS_PER_STEP = 8;

/** This comes before the rest of the module is looked at, which a later version may lay out in any way. */
function checkVersion(attributes: Entry): void {
  if (attributes.constant("latchwork_format") === undefined) return;
  const version = attributes.number("latchwork_format") ?? 0;
  if (version < 1) throw attributes.error('has a damaged "latchwork_format"');
  if (version <= FORMAT_VERSION) return;
  throw new LatchworkError(
    `this file has format version ${version}, and this Latchwork reads up to ${FORMAT_VERSION}`,
    "Update Latchwork.",
    attributes.source,
  );
}

function outlineModule(cursor: JsonCursor, name: string): JsonModule {
  const { source } = cursor;
  const start = cursor.bookmark().position;
  const sections = new Map<string, Bookmark>();
  const uses = new Map<string, Use>();
  let attributes = new Entry(undefined, "", source);
  const noteType = (member: string): void => {
    const type = member === "type" ? cursor.value() : cursor.skip();
    if (typeof type === "string") noteUse(uses, type, cursor.source);
  };
  cursor.members((section) => {
    sections.set(section, cursor.bookmark());
    if (section === "attributes") {
      attributes = new Entry(cursor.value(), `module "${name}"`, source);
      checkVersion(attributes);
    } else if (section === "cells") cursor.members(() => cursor.members(noteType));
    else cursor.skip();
  });
  const size = (cursor.bookmark().position - start) / CHARACTERS_PER_STEP;
  return { name, source, sections, uses, attributes, size, isMarkedTop: Boolean(attributes.number("top")) };
}

/** The modules that have a body. Black boxes, and the cells that we build ourselves, are left out. */
export function outlineJson(cursor: JsonCursor): Map<string, JsonModule> {
  const modules = new Map<string, JsonModule>();
  let hasModules = false;
  cursor.members((section) => {
    if (section !== "modules") return cursor.skip();
    hasModules = true;
    cursor.members((name) => {
      const module = outlineModule(cursor, name);
      if (!module.attributes.number("blackbox") && !findRecipe(name)) addModule(modules, module);
    });
  });
  cursor.expectEnd();
  if (!hasModules)
    throw new LatchworkError('this JSON has no "modules", so it is not a Yosys netlist', undefined, {
      ...cursor.source,
      line: 0,
    });
  return modules;
}
