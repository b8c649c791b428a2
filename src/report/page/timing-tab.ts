import { plural, withCommas } from "../../netlist/errors.js";
import { formatTime } from "../../netlist/time.js";
import type { SlackData, TimingData } from "../data.js";
import type { App, Tab } from "./app.js";
import { histogram, passMap } from "./charts.js";
import { button, element, figures, fill, link, meter, note, section, table, wide } from "./dom.js";
import { followPath, showNets } from "./navigation.js";
import { stepTable } from "./path-panel.js";

const [MOST_ENDPOINTS, MOST_STAGES] = [100, 200];

const timeOrNothing = (time: number | null): string | false => time !== null && formatTime(time);

function worstOf(slacks: readonly SlackData[], side: "setup" | "hold"): string | false {
  const worst = slacks.reduce((least, each) => Math.min(least, each[side] ?? Infinity), Infinity);
  return worst < Infinity && formatTime(worst);
}

function headline({
  passed,
  period,
  minPeriod,
  maxSkew,
  limitedBy,
  map,
  slacks,
  bundling,
  violations,
  warnings,
}: TimingData): HTMLElement {
  const at = period === null ? "" : ` at ${formatTime(period)}`;
  const messages = (kind: string, texts: readonly string[]): HTMLElement | false =>
    texts.length > 0 &&
    element(
      "ul",
      { class: `messages ${kind}` },
      texts.map((text) => element("li", {}, text)),
    );
  return section(
    `Timing is ${passed ? "met" : "not met"}${at}`,
    figures([
      ["Minimum period", timeOrNothing(minPeriod)],
      ["Greatest clock rate", minPeriod !== null && map !== null && `${(1e6 / minPeriod).toFixed(1)} MHz`],
      [`Greatest skew at ${formatTime(maxSkew?.period ?? 0)}`, maxSkew !== null && formatTime(maxSkew.skew)],
      ["Worst setup margin", worstOf(slacks, "setup")],
      ["Worst hold slack", worstOf(slacks, "hold")],
      ["Worst bundling margin", worstOf(bundling, "setup")],
      ["Endpoints", withCommas(slacks.length + bundling.length)],
    ]),
    limitedBy !== null && note(`The minimum period is set by ${limitedBy}.`),
    messages("violation", violations),
    messages("hazard", warnings),
  );
}

function slackSection(app: App, title: string, all: readonly SlackData[], side: "setup" | "hold"): HTMLElement | false {
  const slackOf = (item: SlackData): number => item[side]!;
  const items = all.filter((item) => item[side] !== null).sort((a, b) => slackOf(a) - slackOf(b));
  if (items.length === 0) return false;
  const list = element("div", { class: "scroll short" });
  const choose = (chosen: readonly SlackData[]): void => {
    const rows = chosen
      .slice(0, MOST_ENDPOINTS)
      .map((item) => [link(item.name, () => showNets(app, [item.net])), formatTime(slackOf(item))]);
    fill(list, table([plural(chosen.length, "endpoint"), `#${title}`], rows));
  };
  choose(items);
  return section(
    title,
    histogram(items, slackOf, title.toLowerCase(), choose),
    note("Click a bar for its endpoints, the worst first."),
    list,
  );
}

function pathSection(app: App, timing: TimingData): HTMLElement | false {
  if (timing.paths.length === 0) return false;
  const options = timing.paths.map(({ title, margin }) => element("option", {}, `${title} (${formatTime(margin)})`));
  const [choice, body] = [element("select", { "aria-label": "Path" }, options), element("div", { class: "scroll" })];
  const show = (): void =>
    fill(body, note(timing.paths[choice.selectedIndex].summary), stepTable(app, timing, choice.selectedIndex));
  choice.addEventListener("change", show);
  show();
  const follow = button("Draw it on the schematic", () => followPath(app, choice.selectedIndex));
  return wide(section("Paths", element("div", { class: "controls" }, choice, follow), body));
}

function borrowingSection(app: App, { stages, period }: TimingData): HTMLElement | false {
  if (stages.length === 0) return false;
  const most = Math.max(stages[0].borrow, 1);
  const rows = stages
    .slice(0, MOST_STAGES)
    .map(({ name, latches, borrow, margin, net }) => [
      link(name, () => showNets(app, [net])),
      withCommas(latches),
      meter(borrow / most, formatTime(borrow)),
      formatTime(margin),
    ]);
  const borrowers = stages.filter(({ borrow }) => borrow > 0).length;
  return section(
    "Borrowing by stage",
    note(
      `At ${formatTime(period!)}, ${withCommas(borrowers)} of ${plural(stages.length, "stage")} of latches get data after they open.`,
    ),
    element("div", { class: "scroll tall" }, table(["Stage", "#Latches", "Borrows", "#Has left"], rows)),
  );
}

export function timingTab(app: App, timing: TimingData): Tab {
  const { slacks, bundling, map, period, skew } = timing;
  const cards = [
    wide(headline(timing)),
    slackSection(app, "Setup margin", slacks, "setup"),
    slackSection(app, "Hold slack", slacks, "hold"),
    slackSection(app, "Bundling margin", bundling, "setup"),
    map !== null &&
      section(
        "Period against skew",
        passMap(map, period!, skew),
        note("Green, under the line, meets every check. A red cell fails in whole or in part."),
      ),
    borrowingSection(app, timing),
    pathSection(app, timing),
  ];
  return { root: element("div", { class: "scroll cards" }, cards) };
}
