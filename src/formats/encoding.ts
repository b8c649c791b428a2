export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

interface Encoding {
  readonly name: "utf-8" | "utf-16le" | "utf-16be";
  /** The length of the byte-order mark, if there is one. */
  readonly markBytes: number;
}

/** From the byte-order mark or, without one, from the zero bytes that UTF-16 puts beside plain letters. */
export function detectEncoding(head: Uint8Array): Encoding {
  const [first, second, third, fourth] = head;
  if (first === 0xef && second === 0xbb && third === 0xbf) return { name: "utf-8", markBytes: 3 };
  if (first === 0xff && second === 0xfe) return { name: "utf-16le", markBytes: 2 };
  if (first === 0xfe && second === 0xff) return { name: "utf-16be", markBytes: 2 };
  if (first > 0 && second === 0 && third > 0 && fourth === 0) return { name: "utf-16le", markBytes: 0 };
  if (first === 0 && second > 0 && third === 0 && fourth > 0) return { name: "utf-16be", markBytes: 0 };
  return { name: "utf-8", markBytes: 0 };
}
