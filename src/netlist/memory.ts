import type { Net } from "./logic.js";

/**
 * A memory cell. Its inputs are each read port's address, then each write port's clock, enable, address and data; its
 * outputs are each read port's data. Reads are combinational. The later write port wins a collision. An address past
 * the end reads as 0 and writes nothing.
 */
export interface MemoryShape {
  readonly width: number;
  readonly depth: number;
  readonly addressWidth: number;
  readonly readPorts: number;
  /** One entry for each write port: whether it writes on the falling edge. */
  readonly writesOnFall: readonly boolean[];
  /** One logic value a bit, word after word. Without it the memory starts unknown. */
  readonly contents?: Uint8Array;
  readonly signed?: boolean;
}

export interface WritePort {
  readonly clock: Net;
  readonly falling: boolean;
  readonly enable: Net;
  readonly address: readonly Net[];
  readonly data: readonly Net[];
}

export interface ReadPort {
  readonly address: readonly Net[];
  readonly data: readonly Net[];
}

export interface MemoryPorts {
  readonly reads: readonly ReadPort[];
  readonly writes: readonly WritePort[];
}

/** The position of a write port's clock among the cell's inputs. */
export function writePortPin(shape: MemoryShape, port: number): number {
  return shape.readPorts * shape.addressWidth + port * (2 + shape.addressWidth + shape.width);
}

/** The pins and the shape of a memory cell with these ports. */
export function memoryCell(
  words: Omit<MemoryShape, "readPorts" | "writesOnFall">,
  { reads, writes }: MemoryPorts,
): { inputs: Net[]; outputs: Net[]; memory: MemoryShape } {
  return {
    inputs: [
      ...reads.flatMap((port) => port.address),
      ...writes.flatMap((port) => [port.clock, port.enable, ...port.address, ...port.data]),
    ],
    outputs: reads.flatMap((port) => port.data),
    memory: { ...words, readPorts: reads.length, writesOnFall: writes.map((port) => port.falling) },
  };
}

export function memoryPorts(shape: MemoryShape, inputs: Int32Array, outputs: Int32Array): MemoryPorts {
  const take = (nets: Int32Array, start: number, count: number): Net[] => [...nets.subarray(start, start + count)];
  const { addressWidth, width } = shape;
  return {
    reads: Array.from({ length: shape.readPorts }, (_, port) => ({
      address: take(inputs, port * addressWidth, addressWidth),
      data: take(outputs, port * width, width),
    })),
    writes: shape.writesOnFall.map((falling, port) => {
      const pin = writePortPin(shape, port);
      return {
        clock: inputs[pin],
        falling,
        enable: inputs[pin + 1],
        address: take(inputs, pin + 2, addressWidth),
        data: take(inputs, pin + 2 + addressWidth, width),
      };
    }),
  };
}
