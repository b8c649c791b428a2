// The script of the page.
import type { Net } from "../../netlist/logic.js";
import { CircuitIndex } from "../circuit-index.js";
import { type Absence, present, type ReportData } from "../data.js";
import { type App, type Route, type Tab, TABS } from "./app.js";
import { costTab } from "./cost-tab.js";
import { button, element, fill } from "./dom.js";
import { verdicts } from "./header.js";
import { SchematicTab } from "./schematic-tab.js";
import { timingTab } from "./timing-tab.js";
import { Traces } from "./traces.js";
import { WaveformsTab } from "./waveforms-tab.js";

const DARK_SCHEME = matchMedia("(prefers-color-scheme: dark)");

const absence = ({ absent }: Absence): Tab => ({ root: element("pre", { class: "absent" }, absent) });

class Page implements App {
  readonly index: CircuitIndex;
  readonly traces: Traces | undefined;
  route: Route;
  cursor: number = 0;
  private readonly tabs: Map<Route["tab"], Tab> = new Map();
  private readonly buttons: HTMLButtonElement[];
  private readonly main: HTMLElement = element("main");

  /** `stamp` differs when the page has been made again, and then an earlier route may mean nothing. */
  constructor(
    readonly data: ReportData,
    private readonly stamp: number,
  ) {
    this.index = new CircuitIndex(data.circuit);
    const run = present(data.run);
    this.traces = run && new Traces(run.waves);
    if (run) this.cursor = Math.min(this.traces!.end, Math.max(this.traces!.start, run.resetEnd));
    this.route = this.savedRoute();
    this.buttons = TABS.map((tab) =>
      element(
        "button",
        { type: "button", role: "tab", onclick: () => this.go({ tab }) },
        tab[0].toUpperCase() + tab.slice(1),
      ),
    );
    const header = element(
      "header",
      {},
      element("h1", {}, data.title),
      element("nav", { role: "tablist" }, this.buttons),
      verdicts(data),
      button("◐", () => this.swapColours(), "Light or dark"),
    );
    fill(document.body, header, this.main);
    addEventListener("popstate", () => ((this.route = this.savedRoute()), this.show()));
    DARK_SCHEME.addEventListener("change", () => this.show());
    this.show();
  }

  go(change: Partial<Route>): void {
    this.route = { ...this.route, ...change };
    history.pushState({ stamp: this.stamp, route: this.route }, "", `#${this.route.tab}`);
    this.show();
  }

  showWave(name: string, nets: readonly Net[]): void {
    this.go({ tab: "waveforms" });
    const signal = this.data.circuit.signals.find((each) => this.index.pathIn(each.scope, each.name) === name);
    (this.tabs.get("waveforms") as WaveformsTab).show({ nets, ...signal, name });
  }

  private savedRoute(): Route {
    const saved = history.state as { stamp: number; route: Route } | null;
    if (saved?.stamp === this.stamp) return saved.route;
    return { tab: TABS.find((tab) => location.hash === `#${tab}`) ?? "schematic", view: { kind: "module", scope: 0 } };
  }

  private makeTab(name: Route["tab"]): Tab {
    const { run, timing } = this.data;
    if (name === "waveforms") return "absent" in run ? absence(run) : new WaveformsTab(this, run, this.traces!);
    if (name === "timing") return "absent" in timing ? absence(timing) : timingTab(this, timing);
    return name === "cost" ? costTab(this) : new SchematicTab(this);
  }

  private show(): void {
    const { tab } = this.route;
    if (!this.tabs.has(tab)) {
      const made = this.makeTab(tab);
      this.tabs.set(tab, made);
      made.root.setAttribute("role", "tabpanel");
      this.main.append(made.root);
    }
    for (const [name, { root }] of this.tabs) root.hidden = name !== tab;
    this.buttons.forEach((each, at) => each.setAttribute("aria-selected", String(TABS[at] === tab)));
    this.tabs.get(tab)!.update?.();
  }

  private swapColours(): void {
    const { dataset } = document.documentElement;
    dataset.theme = (dataset.theme ?? (DARK_SCHEME.matches ? "dark" : "light")) === "dark" ? "light" : "dark";
    this.show();
  }
}

async function start(): Promise<void> {
  const packed = document.getElementById("data")!.textContent;
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const json = new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
  // A gzip file ends with the checksum of what it holds.
  new Page((await json.json()) as ReportData, new DataView(bytes.buffer).getUint32(bytes.length - 8));
}

start().catch((error: unknown) => {
  fill(
    document.body,
    element("pre", { class: "absent" }, `This page is damaged, or the browser is too old for it: ${String(error)}`),
  );
  throw error;
});
