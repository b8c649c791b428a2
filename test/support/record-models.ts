import { traceRecord } from "latchwork";

export const recordsOf = (branches) => branches.map(([pc, taken, target]) => traceRecord({ pc, taken, target }));
export const answersOf = (model, records) => records.map((record) => [model.predict(record), model.update(record)][0]);
export const run = (model, branches) => answersOf(model, recordsOf(branches));
export const ask = (model, pc) => model.predict(traceRecord({ pc, taken: false }));

export function trained(predictor, sizes, branches) {
  const model = predictor.start(sizes);
  run(model, branches);
  return model;
}

export const directions = (answers) => answers.map(({ prediction }) => (prediction ? "T" : "N")).join("");
/** The places of the mispredicted branches, from 1. */
export const missesOf = (model, branches) =>
  run(model, branches).flatMap(({ prediction }, at) => (prediction === branches[at][1] ? [] : [at + 1]));
