import { plural } from "../../netlist/errors.js";
import { type Net, NO_NET } from "../../netlist/logic.js";
import { formatTime } from "../../netlist/time.js";
import { present } from "../data.js";
import { shortened } from "../names.js";
import { describePart, draw, type Drawing } from "../schematic/draw.js";
import type { Layouter } from "../schematic/layout.js";
import type { Part, View } from "../schematic/parts.js";
import { type Sheet, sheetOf, USUAL_SIZE } from "../schematic/sheets.js";
import type { App, Tab } from "./app.js";
import { button, element, fill, link, note, svgOf } from "./dom.js";
import { highlight } from "./highlight.js";
import { InstanceTree } from "./instance-tree.js";
import { followPath, openView, showNets } from "./navigation.js";
import { pathPanel } from "./path-panel.js";
import { findableSignals, searchBox } from "./search.js";
import { formatValue } from "./values.js";
import { Viewport } from "./viewport.js";

declare const ELK: new () => Layouter;

/** The reader may ask for a drawing up to this size, which can take a minute. */
const LARGEST_SIZE = 6 * USUAL_SIZE;
const [ZOOM_STEP, LONGEST_NAME, MOST_LEVELS] = [1.5, 44, 4];

export class SchematicTab implements Tab {
  readonly root: HTMLElement;
  private readonly viewport: Viewport = new Viewport((target) => this.clicked(target));
  private readonly tree: InstanceTree;
  private readonly instances: HTMLElement = element("nav", { class: "scroll", "aria-label": "Instances" });
  private readonly trail: HTMLElement = element("nav", { class: "trail grow", "aria-label": "Where this is" });
  private readonly notice: HTMLElement = element("div", { class: "notice" });
  private readonly details: HTMLElement = element("div", { class: "toolbar details" });
  private readonly pathPanel: HTMLElement = element("div", { class: "path-panel" });
  private readonly drawings: Map<string, Promise<{ sheet: Sheet; drawing: Drawing }>> = new Map();
  private shown: Drawing | undefined;
  private elk: Layouter | undefined;

  constructor(private readonly app: App) {
    const { index, data } = app;
    this.tree = new InstanceTree(index, () => this.listInstances());
    const search = searchBox("Find a signal or an instance", () => [
      ...index.data.scopes.map(({ module }, scope) => ({
        name: index.scopePath(scope),
        detail: module,
        choose: () => openView(app, { kind: "module", scope }),
      })),
      ...findableSignals(index, ({ nets, scope }) => showNets(app, nets, scope)),
    ]);
    const [firstPath] = present(data.timing)?.paths ?? [];
    const toolbar = element(
      "div",
      { class: "toolbar" },
      this.trail,
      firstPath &&
        button(firstPath.title.startsWith("Critical") ? "Critical path" : "Tightest path", () => followPath(app, 0)),
      button("−", () => this.viewport.zoom(1 / ZOOM_STEP), "Zoom out"),
      button("+", () => this.viewport.zoom(ZOOM_STEP), "Zoom in"),
      button("Fit", () => this.viewport.fit()),
    );
    const main = element(
      "div",
      { class: "column grow" },
      toolbar,
      this.notice,
      this.viewport.root,
      this.details,
      this.pathPanel,
    );
    this.root = element("div", { class: "row" }, element("aside", { class: "column" }, search, this.instances), main);
  }

  update(): void {
    const { app } = this;
    const { path, step, picked } = app.route;
    if (path === undefined) fill(this.pathPanel);
    else fill(this.pathPanel, pathPanel(app, present(app.data.timing)!, path, step));
    this.pathPanel.querySelector(".current")?.scrollIntoView({ block: "center" });
    this.describe(picked);
    void this.showView();
  }

  private drawingOf(view: View, mostSize?: number): Promise<{ sheet: Sheet; drawing: Drawing }> {
    const key = JSON.stringify(view);
    const make = async (): Promise<{ sheet: Sheet; drawing: Drawing }> => {
      // The layout holds up the page, so the notice must be painted first.
      fill(this.notice, "Laying out…");
      await new Promise((resolve) => setTimeout(resolve, 20));
      const sheet = sheetOf(this.app.index, view, mostSize);
      return { sheet, drawing: await draw(this.app.index, sheet, (this.elk ??= new ELK())) };
    };
    if (!this.drawings.has(key) || mostSize) this.drawings.set(key, make());
    return this.drawings.get(key)!;
  }

  private async showView(mostSize?: number): Promise<void> {
    const { route } = this.app;
    this.root.setAttribute("aria-busy", "true");
    try {
      const { sheet, drawing } = await this.drawingOf(route.view, mostSize);
      if (route !== this.app.route) return;
      this.announce(sheet, route.view);
      if (drawing !== this.shown)
        this.viewport.show(svgOf(drawing.content), (this.shown = drawing), sheet.isChain === true);
      const focus = highlight(this.app, this.viewport.root, drawing, route.picked);
      if (focus) this.viewport.reveal(focus);
    } catch (error) {
      fill(this.notice, `This view could not be drawn: ${String(error)}`);
      throw error;
    } finally {
      if (route === this.app.route) this.root.removeAttribute("aria-busy");
    }
  }

  private announce({ scope, title, fullSize, parts }: Sheet, view: View): void {
    const { app } = this;
    const levels = app.index.lineOf(scope).map((each, level, line) => {
      const isHidden = level > 0 && level < line.length - MOST_LEVELS;
      if (isHidden) return level === 1 && element("span", {}, "…");
      return link(shortened(app.index.data.scopes[each].name, LONGEST_NAME / 2), () =>
        openView(app, { kind: "module", scope: each }),
      );
    });
    fill(
      this.trail,
      levels,
      (view.kind !== "module" || scope > 0) &&
        element("span", { class: view.kind === "module" ? "type" : undefined }, title),
    );
    if (fullSize === undefined) fill(this.notice, parts.length === 0 && "There are no cells here.");
    else {
      const advice = "This is too large to draw, so it is summarised. Find a signal to see the gates round it.";
      fill(
        this.notice,
        advice,
        fullSize <= LARGEST_SIZE && button("Draw it all, slowly", () => void this.showView(LARGEST_SIZE)),
      );
    }
    this.tree.reveal(scope);
    this.listInstances(scope);
  }

  private listInstances(current?: number): void {
    const entries = this.tree.visible().map((scope) => {
      const entry = this.tree.entry(scope, () => openView(this.app, { kind: "module", scope }));
      entry.classList.toggle("current", scope === current);
      return entry;
    });
    fill(this.instances, entries);
  }

  private clicked(target: Element): void {
    const [onPart, onNets] = ["[data-part]", "[data-nets]"].map(
      (selector) => target.closest<SVGElement>(selector)?.dataset,
    );
    const part = this.shown?.parts[Number(onPart?.part)];
    if (part?.opens) return this.app.go({ view: part.opens, picked: undefined });
    const isOneThing = part && part.symbol !== "summary";
    const nets = isOneThing
      ? (part.outputs.at(0) ?? part.inputs.at(0))?.nets.filter((net) => net !== NO_NET)
      : this.shown?.netGroups[Number(onNets?.nets)]?.nets;
    if (this.shown) highlight(this.app, this.viewport.root, this.shown, nets);
    this.describe(nets, part);
  }

  private describe(nets: readonly Net[] | undefined, part?: Part): void {
    const { app } = this;
    const { index, traces } = app;
    if (!nets?.length)
      return fill(
        this.details,
        note("Click a box to open it, or a wire to pick it. Drag to move, and scroll to zoom."),
      );
    const name = index.netsPath(nets);
    const value =
      traces &&
      `= ${formatValue(traces.valueAt(nets, app.cursor), nets.length > 4 ? "hex" : "binary")} at ${formatTime(app.cursor)}`;
    const origin = part ? describePart(index, part) : index.data.places[index.placeOfNet(nets[0])];
    fill(
      this.details,
      element("strong", { title: name }, shortened(name, LONGEST_NAME)),
      element(
        "span",
        { class: "grow" },
        [nets.length > 1 && plural(nets.length, "bit"), value, origin].filter(Boolean).join(" · "),
      ),
      button("Gates around it", () => app.go({ view: { kind: "around", nets }, picked: nets })),
      traces && button("Waveform", () => app.showWave(name, nets)),
    );
  }
}
