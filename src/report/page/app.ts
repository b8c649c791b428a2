import type { Net } from "../../netlist/logic.js";
import type { CircuitIndex } from "../circuit-index.js";
import type { ReportData } from "../data.js";
import type { View } from "../schematic/parts.js";
import type { Traces } from "./traces.js";

export const TABS = ["schematic", "waveforms", "timing", "cost"] as const;

/** Where the reader is. The browser's Back button returns to the one before. */
export interface Route {
  readonly tab: (typeof TABS)[number];
  readonly view: View;
  /** The nets that are picked out in the schematic. */
  readonly picked?: readonly Net[];
  /** The path that is being followed, and the step of it. */
  readonly path?: number;
  readonly step?: number;
}

/** What the views share. */
export interface App {
  readonly data: ReportData;
  readonly index: CircuitIndex;
  readonly traces: Traces | undefined;
  readonly route: Route;
  /** The time of the waveforms' cursor. */
  cursor: number;
  go(change: Partial<Route>): void;
  showWave(name: string, nets: readonly Net[]): void;
}

export interface Tab {
  readonly root: HTMLElement;
  /** Called whenever it is on show and the route or the colours have changed. */
  update?(): void;
}
