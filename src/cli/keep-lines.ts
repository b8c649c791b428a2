interface Statement {
  /** What an import, or an export from another file, reads. */
  readonly source?: object | null;
}

function forgetPlaces(node: unknown): void {
  if (typeof node !== "object" || node === null) return;
  if ("loc" in node) node.loc = null;
  Object.values(node).forEach(forgetPlaces);
}

/**
 * A Babel plugin. The loader keeps each statement on its line but moves imports to the top, so a late import would push
 * everything above it down to its own line. Without a place, it pushes nothing.
 */
export function keepLines(): object {
  function Program({ node: { body } }: { node: { body: readonly Statement[] } }): void {
    const firstCode = body.findIndex(({ source }) => !source);
    body.filter(({ source }, index) => source && firstCode >= 0 && index > firstCode).forEach(forgetPlaces);
  }
  return { visitor: { Program } };
}
