// A controller is a ring of cells, one for each layer and column. Its wide ports have a bit for each, in the ring's order.
import {
  type Bit,
  cell,
  currentReset,
  defineModule,
  input,
  type Module,
  output,
  type Port,
  type UInt,
  wire,
} from "latchwork";
import { wordOf } from "../shared/circuits/words.js";
import { branchCell, type Issue, issueCell, type Pairing, type Place } from "./cells.js";
import { LAYERS } from "./layer-counter.js";

export type Wires = Readonly<Record<string, UInt>>;
export type WirePorts = Record<string, Port<"input" | "output", UInt>>;

function ringPorts(columns: number, takesImmediates: boolean): WirePorts {
  const cells = LAYERS.length * columns;
  return {
    shown: input(cells),
    hidden: input(cells),
    gone: input(cells),
    mine: input(columns),
    ...(takesImmediates && { alone: input(columns), paired: input(columns) }),
    busy: input(1),
    requests: output(cells),
    accepted: output(cells),
    ...(takesImmediates && { pairRequests: output(cells), pairAccepted: output(cells) }),
  };
}

function placesOf(io: Wires): Place[] {
  const columns = io.mine.width;
  return io.shown.bits().map((shown, at) => ({
    name: `${LAYERS[Math.floor(at / columns)]}${at % columns}`,
    shown,
    hidden: io.hidden.bit(at),
    gone: io.gone.bit(at),
    mine: io.mine.bit(at % columns),
  }));
}

function pairingAt(io: Wires, places: readonly Place[], at: number): Pairing {
  const column = at % io.mine.width;
  return { alone: io.alone.bit(column), paired: io.paired.bit(column), next: places[(at + 1) % places.length] };
}

function driveIssues(io: Wires, issues: readonly Issue[]): void {
  issues[0].requests.forEach((_, kind) => {
    io[kind === 0 ? "requests" : "pairRequests"].assign(wordOf(issues.map(({ requests }) => requests[kind])));
    io[kind === 0 ? "accepted" : "pairAccepted"].assign(wordOf(issues.map(({ accepted }) => accepted[kind])));
  });
}

/** The ring's one inversion makes the token as the reset ends, and keeps it going round. */
const startOfRing = (end: Bit): Bit => cell.nor(end, currentReset());

/** If it trails, its token enters each cell only when the branch controller's has left the same one. */
export function Controller(columns: number, options: { takesImmediates: boolean; trails: boolean }): Module<WirePorts> {
  const { takesImmediates, trails } = options;
  const ports = { ...ringPorts(columns, takesImmediates), ...(trails && { leader: input(LAYERS.length * columns) }) };
  return defineModule<WirePorts>("Controller", ports, (io) => {
    const places = placesOf(io);
    const unit = { busy: io.busy.bit(0), idle: cell.not(io.busy.bit(0)) };
    const end = wire("end", 1);
    let token = startOfRing(end);
    const issues = places.map((place, at) => {
      if (trails) token = cell.cElement(token, io.leader.bit(at), { reset: 0 });
      const issue = issueCell(place, takesImmediates ? pairingAt(io, places, at) : undefined, token, unit);
      token = issue.token;
      return issue;
    });
    end.assign(token);
    driveIssues(io, issues);
  });
}

/** Its token goes on one of two wires: to look for branches or, after a taken one, to delete chunks up to the target. */
export function BranchController(columns: number): Module<WirePorts> {
  const cells = LAYERS.length * columns;
  const extras = { target: input(columns), jumps: input(1), deleted: output(cells), leader: output(cells) };
  return defineModule<WirePorts>("BranchController", { ...ringPorts(columns, true), ...extras }, (io) => {
    const places = placesOf(io);
    const unit = { busy: io.busy.bit(0), idle: cell.not(io.busy.bit(0)), jumps: io.jumps.bit(0) };
    const [lookEnd, deleteEnd] = [wire("lookEnd", 1), wire("deleteEnd", 1)];
    let tokens = { look: startOfRing(lookEnd), delete: deleteEnd };
    const issues = places.map((place, at) => {
      const issue = branchCell(place, pairingAt(io, places, at), io.target.bit(at % columns), tokens, unit);
      tokens = issue.tokens;
      return issue;
    });
    lookEnd.assign(tokens.look);
    deleteEnd.assign(tokens.delete);
    driveIssues(io, issues);
    io.deleted.assign(wordOf(issues.map(({ deleted }) => deleted)));
    io.leader.assign(wordOf(issues.map((issue) => cell.xor(issue.tokens.look, issue.tokens.delete))));
  });
}
