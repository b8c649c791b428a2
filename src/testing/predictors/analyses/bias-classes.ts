import { addToShare, emptyShare, type Share } from "./counts.js";
import type { Streams } from "./streams.js";

/** A stream is strong if 90% or more of it goes one way. */
export type BiasClass = "stronglyTaken" | "stronglyNotTaken" | "weaklyBiased";
/** At each counter, the busier of the two strong classes is dominant. */
export type BiasRole = "dominant" | "nonDominant" | "weaklyBiased";

/** The streams of a trace by bias. A stream is one static branch at one counter. */
export interface BiasAnalysis {
  /** The counters that were used. */
  readonly counters: number;
  /** How many streams there are. */
  readonly streams: number;
  /** The branches in each class of stream. */
  readonly classes: Readonly<Record<BiasClass, Readonly<Share>>>;
  /** The branches in each role. `changes` counts the times that a counter went from this role to another. */
  readonly roles: Readonly<Record<BiasRole, Readonly<Share> & { readonly changes: number }>>;
  /** The counters in order of their weakly biased share, in up to 256 equal groups: the mean share of each role. */
  readonly profile: readonly Readonly<Record<BiasRole, number>>[];
}

export const BIAS_ROLES: readonly BiasRole[] = ["dominant", "nonDominant", "weaklyBiased"];
export const BIAS_WORDS: Readonly<Record<BiasClass | BiasRole, string>> = {
  stronglyTaken: "strongly taken",
  stronglyNotTaken: "strongly not taken",
  weaklyBiased: "weakly biased",
  dominant: "dominant",
  nonDominant: "non-dominant",
};
const PROFILE_GROUPS = 256;

/** In integers, since a stream may lie exactly on the 90% line. */
function classOf(executions: number, taken: number): BiasClass {
  if (10 * taken >= 9 * executions) return "stronglyTaken";
  return 10 * taken <= executions ? "stronglyNotTaken" : "weaklyBiased";
}

const byRole = <T>(make: (role: BiasRole) => T): Record<BiasRole, T> =>
  Object.fromEntries(BIAS_ROLES.map((role) => [role, make(role)])) as Record<BiasRole, T>;

function profileOf(uses: Record<BiasRole, Float64Array>): BiasAnalysis["profile"] {
  const totals = uses.dominant.map((count, counter) => count + uses.nonDominant[counter] + uses.weaklyBiased[counter]);
  const { weaklyBiased, nonDominant, dominant } = byRole((role) => uses[role].map((count, at) => count / totals[at]));
  const order = [...totals.keys()].sort((a, b) => weaklyBiased[a] - weaklyBiased[b] || nonDominant[a] - nonDominant[b]);
  const groups = Math.min(PROFILE_GROUPS, order.length);
  return Array.from({ length: groups }, (_, group) => {
    const members = order.slice(...[group, group + 1].map((edge) => Math.floor((edge * order.length) / groups)));
    const shares = { weaklyBiased, nonDominant, dominant };
    return byRole((role) => members.reduce((sum, counter) => sum + shares[role][counter], 0) / members.length);
  });
}

export function biasClassesOf({ numbers, counts, counters, handovers, handoverCounts }: Streams): BiasAnalysis {
  const { executions, taken, misses } = counts;
  const counterOf = numbers.firsts;
  const classOfStream = executions.map((count, stream) => classOf(count, taken[stream]));
  const takenLead = new Float64Array(counters.size);
  classOfStream.forEach((kind, stream) => {
    if (kind !== "weaklyBiased")
      takenLead[counterOf[stream]] += (kind === "stronglyTaken" ? 1 : -1) * executions[stream];
  });
  const roleOfStream = classOfStream.map((kind, stream): BiasRole => {
    if (kind === "weaklyBiased") return kind;
    return (kind === "stronglyTaken") === takenLead[counterOf[stream]] >= 0 ? "dominant" : "nonDominant";
  });

  const classes = { stronglyTaken: emptyShare(), stronglyNotTaken: emptyShare(), weaklyBiased: emptyShare() };
  const roles = byRole(() => ({ ...emptyShare(), changes: 0 }));
  const uses = byRole(() => new Float64Array(counters.size));
  roleOfStream.forEach((role, stream) => {
    addToShare(classes[classOfStream[stream]], executions[stream], misses[stream]);
    addToShare(roles[role], executions[stream], misses[stream]);
    uses[role][counterOf[stream]] += executions[stream];
  });
  handoverCounts.forEach((count, handover) => {
    const left = roleOfStream[handovers.firsts[handover]];
    if (left !== roleOfStream[handovers.seconds[handover]]) roles[left].changes += count;
  });
  return { counters: counters.size, streams: numbers.size, classes, roles, profile: profileOf(uses) };
}
