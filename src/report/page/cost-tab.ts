import { plural, withCommas } from "../../netlist/errors.js";
import { type Cost, present } from "../data.js";
import type { App, Tab } from "./app.js";
import { element, figures, fill, link, meter, note, section, table, wide } from "./dom.js";
import { InstanceTree } from "./instance-tree.js";
import { openView, showNets } from "./navigation.js";

const MOST_NETS = 300;
const NEVER = { rise: "never rose", fall: "never fell", both: "never changed" };

const percent = (part: number, whole: number): string => (whole === 0 ? "–" : `${((100 * part) / whole).toFixed(1)}%`);

function untoggledCard(app: App, scope: number): HTMLElement {
  const { index, data } = app;
  const inside = data.cost.untoggled.filter(([net]) => index.isInside(index.scopeOfNet(net), scope));
  const rows = inside
    .slice(0, MOST_NETS)
    .map(([net, missing]) => [
      link(index.netsPath([net]), () => showNets(app, [net])),
      NEVER[missing],
      index.shortPlace(index.placeOfNet(net)),
    ]);
  return section(
    `${plural(inside.length, "net")} in ${index.scopePath(scope)} did not both rise and fall`,
    rows.length > 0 && element("div", { class: "scroll tall" }, table(["Net", "In this run", "Line"], rows)),
    inside.length > MOST_NETS && note(`These are the first ${MOST_NETS}; check --toggles --json lists them all.`),
  );
}

function typesCard(app: App, scope: number): HTMLElement {
  const { index } = app;
  const inside = index.data.cells.flatMap((cell, at) => (index.isInside(cell.scope, scope) ? at : []));
  const counts = index.countByType(inside);
  const rows = counts.map(({ title, count }) => [title, meter(count / counts[0].count, withCommas(count))]);
  const open = link("Open its schematic", () => openView(app, { kind: "module", scope }));
  return section(
    `The cells of ${index.scopePath(scope)}`,
    element("div", { class: "scroll tall" }, table(["Type", "Cells"], rows)),
    element("p", { class: "note" }, open),
  );
}

export function costTab(app: App): Tab {
  const { modules } = app.data.cost;
  const [top, run] = [modules[0], present(app.data.run)];
  const [byModule, details] = [element("div", { class: "scroll" }), element("div", { class: "contents" })];
  const tree = new InstanceTree(app.index, () => list());
  let chosen = 0;
  const rowOf = (
    scope: number,
    { cells, registerBits, memoryBits, energy, nets, toggled }: Cost,
  ): (HTMLElement | string)[] => [
    tree.entry(scope, () => ((chosen = scope), list())),
    meter(cells / top.cells, withCommas(cells)),
    withCommas(registerBits),
    withCommas(memoryBits),
    withCommas(energy),
    meter(energy / top.energy, percent(energy, top.energy)),
    meter(toggled / nets, percent(toggled, nets)),
  ];
  function list(): void {
    const scopes = tree.visible((a, b) => modules[b].cells - modules[a].cells || a - b);
    const headings = [
      "Instance",
      "Cells",
      "#Register bits",
      "#Memory bits",
      "#Energy",
      "Share of energy",
      "Nets toggled",
    ];
    const made = table(
      headings,
      scopes.map((scope) => rowOf(scope, modules[scope])),
    );
    made.tBodies[0].rows[scopes.indexOf(chosen)]?.classList.add("current");
    fill(byModule, made);
    fill(details, typesCard(app, chosen), run && untoggledCard(app, chosen));
  }
  list();
  const totals = section(
    "Cost",
    figures([
      ["Cells", withCommas(top.cells)],
      ["Register bits", withCommas(top.registerBits)],
      ["Memory bits", withCommas(top.memoryBits)],
      [
        `Energy a ${run?.period === null ? "step" : "cycle"}`,
        run !== undefined && run.cycles > 0 && withCommas(Math.round(top.energy / run.cycles)),
      ],
      ["Toggle coverage", run !== undefined && percent(top.toggled, top.nets)],
    ]),
    run &&
      note(
        `Over ${run.summary}. Energy counts each change at each pin of a cell, so it is for comparing designs and has no unit. An instance includes all those inside it.`,
      ),
    byModule,
  );
  return { root: element("div", { class: "scroll cards" }, wide(totals), details) };
}
