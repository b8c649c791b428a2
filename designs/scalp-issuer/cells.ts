// One cell of a controller's ring. A token is a transition, and has no acknowledge.
import { type Bit, cell, latch, mayGlitch, wire } from "latchwork";

/** What a cell sees of its layer and column. */
export interface Place {
  /** Such as `B3`. */
  readonly name: string;
  readonly shown: Bit;
  readonly hidden: Bit;
  readonly gone: Bit;
  readonly mine: Bit;
}

/** In the controllers that take immediates: whether the chunk owns one, and the place where that would be. */
export interface Pairing {
  readonly alone: Bit;
  readonly paired: Bit;
  readonly next: Place;
}

/** The unit's acknowledge, and its inverse. */
export interface UnitState {
  readonly busy: Bit;
  readonly idle: Bit;
}

/** For a chunk alone, and then, if the cell can issue one, for a chunk with its immediate. */
export interface Issue {
  readonly requests: readonly Bit[];
  readonly accepted: readonly Bit[];
}

function sequenceBlock(
  { name, shown, mine }: Place,
  pairing: Pairing | undefined,
  hasToken: Bit,
  unit: UnitState,
): Issue {
  const rise = [mine, unit.idle];
  const requests = pairing
    ? [
        cell.cElement(shown, hasToken, { rise: [...rise, pairing.alone], reset: 0, name: `request${name}` }),
        cell.cElement(shown, pairing.next.shown, hasToken, {
          rise: [...rise, pairing.paired],
          reset: 0,
          name: `pairRequest${name}`,
        }),
      ]
    : [cell.cElement(shown, hasToken, { rise, reset: 0, name: `request${name}` })];
  return { requests, accepted: requests.map((request) => cell.cElement(request, { rise: [unit.busy], reset: 0 })) };
}

const isAnothers = ({ hidden, mine }: Place): Bit => cell.nor(hidden, mine);

/** A token that crosses an open latch makes a pulse here, but then the cell has nothing to issue. */
const differ = (name: string, a: Bit, b: Bit): Bit => mayGlitch(name, cell.xor(a, b));

export function issueCell(
  place: Place,
  pairing: Pairing | undefined,
  token: Bit,
  unit: UnitState,
): Issue & { token: Bit } {
  const pass = wire(`pass${place.name}`, 1);
  const left = latch(`left${place.name}`, 1, { enable: pass, reset: 0 });
  left.assign(token);
  const issue = sequenceBlock(place, pairing, differ(`hasToken${place.name}`, token, left), unit);
  pass.assign(cell.or(place.gone, isAnothers(place), ...issue.accepted));
  return { ...issue, token: left };
}

/** Holds a token until one of two ways opens, and sends it down that one. */
function twoWays(name: string, token: Bit, ways: readonly [string, Bit][]): { outputs: Bit[]; hasToken: Bit } {
  const outputs = ways.map(([way, enable]) => latch(way, 1, { enable, reset: 0 }));
  const offers = outputs.map((_, side) => differ(`${ways[side][0]}Next`, token, outputs[side ^ 1]));
  outputs.forEach((output, side) => output.assign(offers[side]));
  return { outputs, hasToken: differ(name, offers[0], outputs[0]) };
}

export interface BranchTokens {
  readonly look: Bit;
  readonly delete: Bit;
}

export interface BranchIssue extends Issue {
  readonly tokens: BranchTokens;
  /** It acknowledges the column with nothing issued. */
  readonly deleted: Bit;
}

/** `jumps` comes with the unit's acknowledge if the branch is taken. */
export function branchCell(
  place: Place,
  pairing: Pairing,
  target: Bit,
  tokens: BranchTokens,
  unit: UnitState & { readonly jumps: Bit },
): BranchIssue {
  const { name, shown, hidden, gone } = place;
  // A delete token leaves only when the chunk is out of sight, since the other units' tokens follow it in.
  const deleting = twoWays(`hasDelete${name}`, tokens.delete, [
    [`resumed${name}`, cell.and(shown, target)],
    [`deleteLeft${name}`, cell.and(gone, hidden)],
  ]);
  const [passes, jumped] = [wire(`pass${name}`, 1), wire(`jump${name}`, 1)];
  const looking = twoWays(`hasToken${name}`, cell.xor(tokens.look, deleting.outputs[0]), [
    [`left${name}`, passes],
    [`jumped${name}`, jumped],
  ]);
  const issue = sequenceBlock(place, pairing, looking.hasToken, unit);
  const [taken, takenPair] = issue.requests.map((request) => cell.cElement(request, { rise: [unit.jumps], reset: 0 }));
  passes.assign(cell.or(isAnothers(place), cell.and(gone, cell.nor(taken, takenPair))));
  jumped.assign(cell.or(cell.and(taken, hidden), cell.and(takenPair, hidden, pairing.next.hidden)));
  return {
    ...issue,
    tokens: { look: looking.outputs[0], delete: cell.xor(deleting.outputs[1], looking.outputs[1]) },
    deleted: cell.and(deleting.hasToken, cell.nor(hidden, target)),
  };
}
