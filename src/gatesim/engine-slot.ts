import { LOW, UNKNOWN } from "../netlist/logic.js";
import type { Netlist } from "../netlist/netlist.js";
import { chooseDelays, type EngineChoice } from "./choose-engine.js";
import type { Clocks } from "./clocks.js";
import { CompiledEngine } from "./compiled/compiled-engine.js";
import { powerUpInputs } from "./edges.js";
import type { Engine, EngineHost } from "./engine.js";
import { EventEngine } from "./event/event-engine.js";
import type { TimedCircuit } from "./event/timed-circuit.js";
import type { SimulatorOptions } from "./options.js";

/** Holds a run's engine. Unless the user chose it, the compiled engine gives way when it could not show an X. */
export class EngineSlot {
  engine: Engine;
  /** While the compiled engine is on trust that a reset will come first: all that has been done to it. */
  private journal: ((engine: Engine) => void)[] | undefined;
  private readonly watched: Int32Array[] = [];

  constructor(
    private readonly netlist: Netlist,
    private readonly host: EngineHost,
    private readonly options: SimulatorOptions,
    private readonly clocks: Clocks,
    choice: EngineChoice,
    delays: TimedCircuit | undefined,
  ) {
    this.engine =
      choice === "event"
        ? this.eventEngine(delays)
        : new CompiledEngine(netlist, host, powerUpInputs(this.netlist, this.clocks));
    if (choice === "compiled if reset") this.journal = [];
  }

  get awaitsReset(): boolean {
    return this.journal !== undefined;
  }

  change(action: (engine: Engine) => void): void {
    this.journal?.push(action);
    action(this.engine);
    this.engine.update();
  }

  watch(nets: Int32Array): void {
    this.watched.push(nets);
    this.engine.watch(nets);
  }

  /** The reset has come. */
  trustCompiled(): void {
    this.journal = undefined;
  }

  /** No reset came, or it may not work: start again on the event engine, which knows what is unknown. */
  distrustCompiled(): void {
    const { journal } = this;
    if (!journal) return;
    this.journal = undefined;
    this.engine = this.eventEngine();
    for (const action of journal) this.change(action);
  }

  /** Moves to the event engine, with the state as it is, and says whether X and Z can now be used. */
  allowUnknowns(): boolean {
    this.distrustCompiled();
    if (this.engine instanceof CompiledEngine && this.options.engine === undefined) {
      this.host.leaveInstant();
      this.engine = this.eventEngine(undefined, this.engine);
    }
    return this.engine.name === "event";
  }

  private eventEngine(
    circuit: TimedCircuit = chooseDelays(this.netlist, this.options),
    earlier?: CompiledEngine,
  ): Engine {
    const { init, seed = 1, transport = false } = this.options;
    const inputs = powerUpInputs(this.netlist, this.clocks);
    if (earlier) for (const net of inputs.keys()) inputs.set(net, earlier.heldOn(net));
    const engine = new EventEngine(circuit, this.host, {
      transport,
      unset: init === 0 ? LOW : UNKNOWN,
      seed,
      inputs,
      earlier,
    });
    for (const nets of this.watched) engine.watch(nets);
    return engine;
  }
}
