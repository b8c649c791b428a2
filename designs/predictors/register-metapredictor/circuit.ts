import { type Bit, bitsFor, bundle, defineModule, type Module, mux, recordPorts, rom, unsigned } from "latchwork";
import { type Component, contextComponent, lastComponent, strideComponent, type Write } from "./components-circuit.js";
import { type MetapredictorParameters, registersIn } from "./parameters.js";
import { type Rating, RATINGS } from "./ratings-circuit.js";

type Answer = Pick<Component, "hasValue" | "value">;

/** The component with an answer that is rated highest. Of equals the later wins, and the first always has an answer. */
function best(components: readonly Component[], { scores, least }: Rating): Answer {
  let [score, value] = [scores[0], components[0].value];
  components.slice(1).forEach((rival, at) => {
    const wins: Bit = rival.hasValue.and(scores[at + 1].ge(score));
    [score, value] = [mux(wins, scores[at + 1], score), mux(wins, rival.value, value)];
  });
  return { hasValue: score.named("bestScore").ge(least), value };
}

function answerOf(parameters: MetapredictorParameters, write: Write): Answer {
  const { scheme, depth, order } = parameters;
  if (scheme === "last") return lastComponent(write);
  if (scheme === "stride") return strideComponent(write);
  const context = contextComponent(write, depth, order);
  if (scheme === "context") return context;
  const stride = strideComponent(write);
  if (scheme === "fixed") return { ...stride, value: mux(context.hasValue, context.value, stride.value) };
  const components = [lastComponent(write), stride, context];
  const wereRight = components.map(({ name, hasValue, value }) =>
    hasValue.and(value.eq(write.value)).named(`${name}IsRight`),
  );
  return best(components, RATINGS[scheme](parameters, write, wereRight));
}

export function Metapredictor(parameters: MetapredictorParameters): Module {
  const listed = registersIn(parameters.registers);
  const ports = recordPorts(["writes", "destination", "result", "skipped", "hasValue", "predictedValue"], {
    value: parameters.valueBits,
  });

  return defineModule("Metapredictor", ports, (io) => {
    // The listed registers are numbered from 0, so that the tables have no gaps for the others.
    const places = Array.from({ length: 2 ** io.destination.width }, (_, register) => ({
      isListed: Number(listed.includes(register)),
      row: Math.max(0, listed.indexOf(register)),
    }));
    const place = bundle({ isListed: 1, row: unsigned(bitsFor(listed.length)) });
    const { isListed, row } = rom("places", place, places).read(io.destination);
    const train = io.valid.and(io.writes, isListed).named("train");
    const { hasValue, value } = answerOf(parameters, { row, train, value: io.result });
    io.skipped.assign(isListed.not());
    io.hasValue.assign(hasValue);
    io.predictedValue.assign(value);
  });
}
