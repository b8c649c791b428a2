import { plural } from "../../netlist/errors.js";
import { formatTime } from "../../netlist/time.js";
import { sameNets } from "../circuit-index.js";
import { type Mark, present, type RunData } from "../data.js";
import type { Colour } from "../theme.js";
import type { App, Tab } from "./app.js";
import { button, element, link } from "./dom.js";
import { onDrag } from "./drag.js";
import { showNets } from "./navigation.js";
import { findableSignals, searchBox } from "./search.js";
import { indexAt, type Traces } from "./traces.js";
import { MARK_COLOURS, type Span, WavePainter } from "./wave-painter.js";
import { WaveRow } from "./wave-row.js";
import { firstSubjects, type Subject, subjectOfChannel, subjectOfMark } from "./wave-subjects.js";

const [ROW_HEIGHT, RULER_HEIGHT, SNAP_PIXELS, WHEEL_PIXELS] = [24, 30, 4, 300];
const [FIRST_CYCLES, FIRST_TOKENS, SHORTEST_SPAN] = [20, 10, 20];

export class WaveformsTab implements Tab {
  readonly root: HTMLElement;
  private readonly rows: WaveRow[] = [];
  private readonly ruler: HTMLCanvasElement = element("canvas", { "aria-label": "Time" });
  private readonly readout: HTMLElement = element("output", { class: "label cursor" });
  private readonly spanText: HTMLElement = element("output", { class: "grow span" });
  private readonly list: HTMLElement;
  /** The rows that each mark is about, by the mark's name. */
  private readonly markSubjects: Map<string, Subject | undefined> = new Map();
  private selected: WaveRow | undefined;
  private span: Span;

  constructor(
    private readonly app: App,
    private readonly run: RunData,
    private readonly traces: Traces,
  ) {
    const head = element("div", { class: "wave ruler" }, this.readout, this.ruler);
    this.list = element("div", { class: "scroll grow waves", tabindex: 0 }, head);
    this.root = element("div", { class: "column" }, this.toolbar(), this.list, this.markList(), this.footnote());
    for (const subject of firstSubjects(app.index)) this.add(subject);
    const tokens = this.rows
      .filter(({ subject }) => subject.channel)
      .map(({ trace }) => trace.times[2 * FIRST_TOKENS] ?? traces.end);
    const length = run.period === null ? Math.min(traces.end, ...tokens) - traces.start : FIRST_CYCLES * run.period;
    this.span = { from: traces.start, to: Math.min(traces.end, traces.start + length) };
    const failure = run.marks.find(({ kind, time }) => kind !== "hazard" && this.isRecorded(time));
    if (failure) this.goToMark(failure);
    this.list.addEventListener("wheel", (event) => this.wheeled(event), { passive: false });
    this.listenTo(this.ruler);
    addEventListener("keydown", (event) => this.root.hidden || this.keyPressed(event));
    new ResizeObserver(() => this.update()).observe(this.list);
  }

  update(): void {
    const { app, span, run } = this;
    const width = this.ruler.clientWidth;
    if (width === 0) return;
    const style = getComputedStyle(this.root);
    const colours = new Map<Colour, string>();
    const colour = (name: Colour): string =>
      colours.get(name) ?? colours.set(name, style.getPropertyValue(`--${name}`)).get(name)!;
    const marks = run.marks.filter(({ time }) => time >= span.from && time <= span.to);
    const paint = (canvas: HTMLCanvasElement, height: number, row?: WaveRow): void => {
      const painter = new WavePainter(canvas, { width, height }, span, colour);
      painter.grid(!row);
      row?.paint(painter);
      for (const mark of marks) {
        const isOwn = !row || this.subjectOf(mark)?.name === row.subject.name;
        if (isOwn) painter.flag(mark);
        // Many lines would hide the waves.
        if (row && (isOwn || marks.length <= FIRST_CYCLES)) painter.upright(mark.time, MARK_COLOURS[mark.kind], [3, 3]);
      }
      painter.upright(app.cursor, "accent");
    };
    paint(this.ruler, RULER_HEIGHT);
    for (const row of this.rows) {
      paint(row.canvas, ROW_HEIGHT, row);
      row.showValueAt(app.cursor);
      row.root.classList.toggle("current", row === this.selected);
    }
    const cycle =
      app.cursor < run.resetEnd
        ? "in the reset"
        : run.period !== null && `cycle ${Math.floor((app.cursor - run.resetEnd) / run.period)}`;
    this.readout.textContent = [`Cursor ${formatTime(app.cursor)}`, cycle].filter(Boolean).join(", ");
    const grain = 10 ** Math.max(0, Math.floor(Math.log10(this.pixel)));
    this.spanText.textContent = [span.from, span.to]
      .map((time) => formatTime(grain * Math.round(time / grain)))
      .join(" to ");
  }

  /** Adds a row unless it is there, and selects it. */
  show(subject: Subject): void {
    const isSame = ({ subject: other }: WaveRow): boolean =>
      other.name === subject.name && other.channel === subject.channel && sameNets(other.nets, subject.nets);
    const row = (this.selected = this.rows.find(isSame) ?? this.add(subject));
    requestAnimationFrame(() => row.root.scrollIntoView({ block: "nearest" }));
    this.update();
  }

  private toolbar(): HTMLElement {
    const { index } = this.app;
    const search = searchBox("Add a signal or a channel", () => [
      ...index.data.channels.map((channel) => ({
        name: channel.name,
        detail: "channel",
        choose: () => this.show(subjectOfChannel(channel)),
      })),
      ...findableSignals(index, (signal, name) => this.show({ ...signal, name })),
    ]);
    return element(
      "div",
      { class: "toolbar" },
      search,
      this.spanText,
      button("◂", () => this.stepCursor(-1), "Previous change"),
      button("▸", () => this.stepCursor(1), "Next change"),
      button("−", () => this.zoom(1 / 2), "Zoom out"),
      button("+", () => this.zoom(2), "Zoom in"),
      button("Fit", () => this.setSpan(-Infinity, Infinity)),
    );
  }

  private markList(): HTMLElement | false {
    const { marks, mismatches, violations } = this.run;
    const entries = marks.map((mark) => {
      const place = element("small", {}, this.app.data.circuit.places[mark.place]);
      const entry = this.isRecorded(mark.time)
        ? link(mark.message, () => this.goToMark(mark))
        : element("span", {}, `${mark.message} (outside the stretch that the page keeps)`);
      return element("li", { class: mark.kind }, element("b", {}, mark.kind), entry, place);
    });
    const unlisted = mismatches + violations - marks.filter(({ kind }) => kind !== "hazard").length;
    const rest = unlisted > 0 && element("li", {}, `and ${plural(unlisted, "more failure")}`);
    const warnings = this.run.warnings.map((text) =>
      element("li", { class: "hazard" }, element("b", {}, "warning"), text),
    );
    return (
      marks.length + warnings.length > 0 &&
      element("ul", { class: "scroll marks", "aria-label": "Failures" }, warnings, entries, rest)
    );
  }

  private footnote(): HTMLElement {
    const { traces, run } = this;
    const isTooFast =
      run.period !== null && run.violations === 0 && run.period < (present(this.app.data.timing)?.minPeriod ?? 0);
    const isPartial = traces.start > run.resetEnd || traces.end < run.end;
    const kept = `The page has room for ${formatTime(traces.start)} to ${formatTime(traces.end)} of a run of ${formatTime(run.end)}. `;
    return element(
      "p",
      { class: "note footnote" },
      "Click for the cursor, drag to move, Ctrl and scroll to zoom. ",
      isPartial && kept,
      isTooFast &&
        `This run's period, ${formatTime(run.period)}, is under the minimum; only a run with --delays shows what that does. `,
      "For a long run, open the dump in GTKWave: ",
      element("code", {}, this.app.data.gtkwaveCommand),
    );
  }

  private add(subject: Subject): WaveRow {
    const row: WaveRow = new WaveRow(subject, this.traces, {
      select: () => ((this.selected = row), this.update()),
      changed: () => this.update(),
      locate: () => showNets(this.app, subject.channel ? [subject.channel.request] : subject.nets),
      remove: () => {
        this.rows.splice(this.rows.indexOf(row), 1);
        row.root.remove();
      },
    });
    this.rows.push(row);
    this.list.append(row.root);
    this.listenTo(row.canvas, row);
    return row;
  }

  private subjectOf(mark: Mark): Subject | undefined {
    if (!this.markSubjects.has(mark.name)) this.markSubjects.set(mark.name, subjectOfMark(this.app.index, mark));
    return this.markSubjects.get(mark.name);
  }

  private isRecorded(time: number): boolean {
    return time >= this.traces.start && time <= this.traces.end;
  }

  private goToMark(mark: Mark): void {
    const subject = this.subjectOf(mark);
    if (subject) this.show(subject);
    this.moveCursor(mark.time);
  }

  private get pixel(): number {
    return (this.span.to - this.span.from) / this.ruler.clientWidth;
  }

  private timeAt({ clientX }: MouseEvent): number {
    return this.span.from + (clientX - this.ruler.getBoundingClientRect().left) * this.pixel;
  }

  private listenTo(canvas: HTMLCanvasElement, row?: WaveRow): void {
    const clicked = (event: PointerEvent): void => {
      const [time, times] = [this.timeAt(event), row?.trace.times ?? []];
      const near = times
        .slice(indexAt(times, time), indexAt(times, time) + 2)
        .sort((a, b) => Math.abs(a - time) - Math.abs(b - time));
      this.moveCursor(Math.abs(near[0] - time) <= SNAP_PIXELS * this.pixel ? near[0] : Math.round(time));
    };
    onDrag(canvas, (dx) => this.pan(-dx * this.pixel), clicked);
  }

  private wheeled(event: WheelEvent): void {
    const sideways = event.shiftKey
      ? event.deltaY + event.deltaX
      : Math.abs(event.deltaX) > Math.abs(event.deltaY)
        ? event.deltaX
        : 0;
    if (event.ctrlKey || event.metaKey || event.target === this.ruler)
      this.zoom(Math.exp(-event.deltaY / WHEEL_PIXELS), this.timeAt(event));
    else if (sideways !== 0) this.pan(sideways * this.pixel);
    else return;
    event.preventDefault();
  }

  private keyPressed(event: KeyboardEvent): void {
    if ((event.target as Element).matches("input, select") || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "ArrowLeft" || event.key === "ArrowRight") this.stepCursor(event.key === "ArrowLeft" ? -1 : 1);
    else if (["+", "=", "-"].includes(event.key)) this.zoom(event.key === "-" ? 1 / 2 : 2);
    else return;
    event.preventDefault();
  }

  /** To the selected row's next or last change. */
  private stepCursor(direction: 1 | -1): void {
    const times = (this.selected ?? this.rows.at(0))?.trace.times ?? [];
    const time = times.at(direction > 0 ? indexAt(times, this.app.cursor) + 1 : indexAt(times, this.app.cursor - 1));
    if (time !== undefined) this.moveCursor(time);
  }

  private moveCursor(time: number): void {
    const { from, to } = this.span;
    this.app.cursor = Math.max(this.traces.start, Math.min(this.traces.end, time));
    this.pan(time < from || time > to ? time - (from + to) / 2 : 0);
  }

  private pan(by: number): void {
    this.setSpan(this.span.from + by, this.span.to - this.span.from);
  }

  /** About the cursor, if that is on show. */
  private zoom(factor: number, about?: number): void {
    const [{ from, to }, { cursor }] = [this.span, this.app];
    const fixed = about ?? (cursor >= from && cursor <= to ? cursor : (from + to) / 2);
    const length = Math.max(SHORTEST_SPAN, (to - from) / factor);
    this.setSpan(fixed - ((fixed - from) * length) / (to - from), length);
  }

  private setSpan(wantedFrom: number, wantedLength: number): void {
    const { start, end } = this.traces;
    // A little room after the end keeps a mark there in sight.
    const last = end + Math.min(wantedLength, end - start) / 50;
    const length = Math.min(wantedLength, last - start);
    const from = Math.max(start, Math.min(wantedFrom, last - length));
    this.span = { from, to: from + length };
    this.update();
  }
}
