import {
  type Bit,
  concat,
  constant,
  defineModule,
  input,
  instance,
  type Module,
  type ModuleOf,
  mux,
  output,
  register,
  type UInt,
} from "latchwork";
import { collisionVector, parseReservationTable, type ReservationTable } from "latchwork/models";
import { atLeast } from "latchwork/parts";
import type { DavidsonParameters } from "./parameters.js";

/** A straight pipe's vector is empty, and its controller has no flip-flop. */
function Controller(vector: string): ModuleOf<{ request: Bit; force: Bit }, { grant: Bit; state: UInt }> {
  const width = Math.max(1, vector.length);
  const ports = { request: input(1), force: input(1), grant: output(1), state: output(width) };
  return defineModule("Controller", ports, (io) => {
    const state = vector === "" ? constant(width, 0) : register("forbidden", width, { reset: 0 });
    const grant = io.request.and(state.bit(0).not()).or(io.force);
    if (vector !== "") state.assign(state.shr(1).or(mux(grant, constant(width, BigInt(`0b${vector}`)), 0)));
    io.grant.assign(grant);
    io.state.assign(state);
  });
}

/** Follows each task through the table. It knows nothing of the controller, so it shows any collision that happens. */
function Segments(table: ReservationTable): ModuleOf<{ start: Bit }, { busy: UInt; collision: UInt; done: Bit }> {
  const { steps, segments } = table;
  const ports = { start: input(1), busy: output(segments.length), collision: output(segments.length), done: output(1) };
  return defineModule("Segments", ports, (io) => {
    const taskAtStep = register("taskAtStep", steps, { reset: 0 });
    taskAtStep.assign(concat(taskAtStep, io.start).truncate(steps));
    for (const [segment, { busy }] of segments.entries()) {
      const users = busy.map((step) => taskAtStep.bit(step));
      io.busy.bit(segment).assign(atLeast(1, users));
      io.collision.bit(segment).assign(atLeast(2, users));
    }
    io.done.assign(taskAtStep.msb());
  });
}

export function DavidsonController(parameters: DavidsonParameters): Module {
  const table = parseReservationTable(parameters.table);
  const vector = collisionVector(table);
  const ports = {
    request: input(1),
    force: input(1),
    grant: output(1),
    state: output(Math.max(1, vector.length)),
    busy: output(table.segments.length),
    collision: output(table.segments.length),
    done: output(1),
  };
  return defineModule("DavidsonController", ports, (io) => {
    const controller = instance("controller", Controller(vector), { request: io.request, force: io.force });
    const segments = instance("segments", Segments(table), { start: controller.grant });
    io.grant.assign(controller.grant);
    io.state.assign(controller.state);
    io.busy.assign(segments.busy);
    io.collision.assign(segments.collision);
    io.done.assign(segments.done);
  });
}
