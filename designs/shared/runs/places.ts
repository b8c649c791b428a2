export const hex = (value: number | bigint): string => `0x${value.toString(16)}`;

/** What a step's `writes` call the byte or the word that a store changes. */
export const placeInMemory = (isByte: boolean, address: number | bigint): string =>
  `${isByte ? "byte" : "word"} ${hex(address)}`;
/** The same for the 32-bit word that holds the byte at `address`. */
export const placeOfWord = (address: number): string => placeInMemory(false, address - (address % 4));
