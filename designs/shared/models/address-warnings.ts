// What the processors' models say of an address that is legal but seldom meant.
import { hex } from "../runs/places.js";

export interface Warning {
  readonly problem: string;
  readonly cure: string;
}

export const beyondMemory = (address: number | bigint, bytes: number): Warning => ({
  problem: `the address ${hex(address)} is beyond the ${bytes} bytes of data memory, so it wraps round`,
  cure: "Check the address, or raise dataBits.",
});

export const misalignedWord = (address: number | bigint, cure: string): Warning => ({
  problem: `the address ${hex(address)} of a word is not aligned, so its lowest bits are ignored`,
  cure,
});

export const misalignedJump = (address: number): Warning => ({
  problem: `the address ${hex(address)} of code is not aligned, so its lowest bits are ignored`,
  cure: "Jump to a multiple of 4.",
});
