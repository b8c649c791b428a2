/** Text as one word of a command that we suggest. */
export const shellWord = (text: string): string =>
  /^[\w./+=:,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
