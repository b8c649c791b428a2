import { LatchworkError } from "latchwork";

/** The branches in flight, in the order of fetch. A branch's tag is its slot. */
export class BranchRing {
  private readonly addresses: Int32Array;
  private oldest: number = 0;
  private held: number = 0;

  constructor(readonly size: number) {
    this.addresses = new Int32Array(size);
  }

  get count(): number {
    return this.held;
  }

  /** The address as a signed 32-bit number. */
  pcOf(tag: number): number {
    return this.addresses[tag];
  }

  /** The tag of the branch that has `younger` branches after it. */
  tagBefore(younger: number): number {
    const slot = this.oldest + this.held - 1 - younger;
    return slot < this.size ? slot : slot - this.size;
  }

  youngerThan(tag: number): number {
    const younger = this.held - 1 - (tag < this.oldest ? tag + this.size - this.oldest : tag - this.oldest);
    if (younger < 0 || this.tagBefore(younger) !== tag)
      throw new LatchworkError(`no branch with tag ${tag} is in flight`);
    return younger;
  }

  add(pc: number, tag: number): void {
    if (this.held === this.size) {
      throw new LatchworkError(`a branch was fetched with ${this.size} in flight already`, "Commit one first.");
    }
    const next = this.tagBefore(-1);
    if (tag !== next) throw new LatchworkError(`a branch was fetched with tag ${tag}, but the next tag is ${next}`);
    this.addresses[tag] = pc;
    this.held++;
  }

  dropYoungest(count: number): void {
    this.held -= count;
  }

  retire(tag: number): void {
    if (this.youngerThan(tag) !== this.held - 1) {
      throw new LatchworkError(`the branch with tag ${tag} was committed before the older one with tag ${this.oldest}`);
    }
    this.oldest = tag + 1 < this.size ? tag + 1 : 0;
    this.held--;
  }
}
