// What 128 lanes cannot do plane by plane: turn planes into words and back, and reach rows and memories lane by lane.
import { ByteWriter, type ModuleWriter, NO_RESULT, Opcode, Simd, ValueType } from "../wasm/binary.js";
import { BLOCK_BYTES, LANES, PLANE_BYTES } from "./planes.js";

/** For each distance between planes, the bits of the later one that trade places with bits of the earlier. */
const SWAP_MASKS: readonly [distance: number, mask: number][] = [
  [16, 0x0000ffff],
  [8, 0x00ff00ff],
  [4, 0x0f0f0f0f],
  [2, 0x33333333],
  [1, 0x55555555],
];

/** Adds each routine to a module when it is first wanted, and gives its index. */
export class LaneRoutines {
  private readonly indexes: Map<string, number> = new Map();

  constructor(private readonly module: ModuleWriter) {}

  /** (block) */
  clear(): number {
    return this.routine("clear", 1, (code) => {
      for (let offset = 0; offset < BLOCK_BYTES; offset += PLANE_BYTES)
        code.local(0).constant(0).simd(Simd.splat).simdAccess(Simd.store, offset);
    });
  }

  /** (block): four transpositions of 32 by 32 bits at once. */
  transpose(): number {
    const [FIRST_PLANE, SWAPPED] = [1, 33];
    const write = (code: ByteWriter): void => {
      for (let plane = 0; plane < 32; plane++)
        code
          .local(0)
          .simdAccess(Simd.load, plane * PLANE_BYTES)
          .op(Opcode.localSet, FIRST_PLANE + plane);
      for (const [distance, mask] of SWAP_MASKS) {
        for (let plane = 0; plane < 32; plane++) {
          if (plane & distance) continue;
          const [earlier, later] = [FIRST_PLANE + plane, FIRST_PLANE + plane + distance];
          code.local(earlier).constant(distance).simd(Simd.shiftRight).local(later).simd(Simd.xor);
          code.constant(mask).simd(Simd.splat).simd(Simd.and).op(Opcode.localTee, SWAPPED);
          code.local(later).simd(Simd.xor).op(Opcode.localSet, later);
          code.local(SWAPPED).constant(distance).simd(Simd.shiftLeft);
          code.local(earlier).simd(Simd.xor).op(Opcode.localSet, earlier);
        }
      }
      for (let plane = 0; plane < 32; plane++)
        code
          .local(0)
          .local(FIRST_PLANE + plane)
          .simdAccess(Simd.store, plane * PLANE_BYTES);
    };
    return this.routine("transpose", 1, write, SWAPPED);
  }

  /** (first row, block): takes a word from each lane's row, and leaves planes. */
  readRows(rowBytes: number): number {
    return this.routine("readRows", 2, (code) => {
      for (let lane = 0; lane < LANES; lane++)
        code
          .local(1)
          .local(0)
          .access(Opcode.load, lane * rowBytes)
          .access(Opcode.store, 4 * lane);
      code.local(1).op(Opcode.call, this.transpose());
    });
  }

  /** (first row, block of words) */
  writeRows(rowBytes: number): number {
    return this.routine("writeRows", 2, (code) => {
      for (let lane = 0; lane < LANES; lane++)
        code
          .local(0)
          .local(1)
          .access(Opcode.load, 4 * lane)
          .access(Opcode.store, lane * rowBytes);
    });
  }

  /** (memory, block of offsets, block): reads each lane's own word, and leaves planes. */
  gather(size: number): number {
    return this.routine(`gather ${size}`, 3, (code) => {
      for (let lane = 0; lane < LANES; lane++) {
        pushWordAddress(code.local(2), lane);
        code.access(size === 1 ? Opcode.loadByte : Opcode.load, lane * size).access(Opcode.store, 4 * lane);
      }
      code.local(2).op(Opcode.call, this.transpose());
    });
  }

  /** (memory, block of offsets, block of words, plane of enables) */
  scatter(size: number): number {
    return this.routine(`scatter ${size}`, 4, (code) => {
      code.local(3).simdAccess(Simd.load, 0).simd(Simd.anyTrue).op(Opcode.if, NO_RESULT);
      for (let lane = 0; lane < LANES; lane++) {
        code.local(3).access(Opcode.load, 4 * (lane & 3));
        code
          .constant(1 << (lane >> 2))
          .byte(Opcode.and)
          .op(Opcode.if, NO_RESULT);
        pushWordAddress(code, lane);
        code.local(2).access(Opcode.load, 4 * lane);
        code.access(size === 1 ? Opcode.storeByte : Opcode.store, lane * size).byte(Opcode.end);
      }
      code.byte(Opcode.end);
    });
  }

  private routine(name: string, parameters: number, write: (code: ByteWriter) => void, planes: number = 0): number {
    if (!this.indexes.has(name)) {
      const code = new ByteWriter();
      write(code);
      this.indexes.set(
        name,
        this.module.addFunction({ parameters, locals: planes, localType: ValueType.vector }, code),
      );
    }
    return this.indexes.get(name)!;
  }
}

/** Where the word that a lane asks for begins. All the lanes' copies of one word lie side by side. */
function pushWordAddress(code: ByteWriter, lane: number): void {
  code.local(1).access(Opcode.load, 4 * lane);
  code.constant(LANES).byte(Opcode.multiply).local(0).byte(Opcode.add);
}
