/** In place of a register's number, for an operand or a result that has none. */
export const NO_REGISTER = -1;

/** A predictor's own copy of the register file, from 0. Only the low `registerBits` bits of a register's number count. */
export class RegisterCopy {
  readonly values: Int32Array;

  constructor(registerBits: number) {
    this.values = new Int32Array(2 ** registerBits);
  }

  indexOf(register: number | undefined): number {
    return register === undefined ? NO_REGISTER : register & (this.values.length - 1);
  }

  read(index: number, ifAbsent: number): number {
    return index === NO_REGISTER ? ifAbsent : this.values[index];
  }
}
