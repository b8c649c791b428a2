import { markup } from "../markup.js";
import { svgOf } from "./dom.js";
import { onDrag } from "./drag.js";

const [SMALLEST, LARGEST, LARGEST_FIT, WHEEL_PIXELS] = [0.02, 5, 1.5, 400];

/** The least scale at which the small text can be read. */
const READABLE = 0.55;

/** A drawing that can be dragged and zoomed. */
export class Viewport {
  readonly root: SVGElement = svgOf(markup("svg", { class: "viewport", role: "img", "aria-label": "Schematic" }));
  private readonly stage: SVGElement = svgOf(markup("g"));
  private size: { width: number; height: number } = { width: 1, height: 1 };
  private at: { x: number; y: number; scale: number } = { x: 0, y: 0, scale: 1 };

  constructor(clicked: (target: Element) => void) {
    this.root.append(this.stage);
    onDrag(
      this.root,
      (dx, dy) => this.move(this.at.x + dx, this.at.y + dy, this.at.scale),
      ({ target }) => clicked(target as Element),
    );
    const zoomed = (event: WheelEvent): void => {
      event.preventDefault();
      const { left, top } = this.root.getBoundingClientRect();
      this.zoom(Math.exp(-event.deltaY / WHEEL_PIXELS), event.clientX - left, event.clientY - top);
    };
    this.root.addEventListener("wheel", zoomed, { passive: false });
  }

  show(content: SVGElement, size: { width: number; height: number }, mustBeReadable: boolean): void {
    this.stage.replaceChildren(content);
    this.size = size;
    this.fit();
    if (mustBeReadable && this.at.scale < READABLE) this.move(0, 0, 0.9);
  }

  fit(): void {
    const [{ clientWidth, clientHeight }, { width, height }] = [this.root, this.size];
    const scale = Math.max(SMALLEST, Math.min(LARGEST_FIT, clientWidth / width, clientHeight / height));
    this.move((clientWidth - scale * width) / 2, (clientHeight - scale * height) / 2, scale);
  }

  zoom(factor: number, x: number = this.root.clientWidth / 2, y: number = this.root.clientHeight / 2): void {
    const scale = Math.min(LARGEST, Math.max(SMALLEST, this.at.scale * factor));
    const ratio = scale / this.at.scale;
    this.move(x - ratio * (x - this.at.x), y - ratio * (y - this.at.y), scale);
  }

  /** Brings something to the middle at a size that can be read, unless it is in plain sight already. */
  reveal(target: Element): void {
    const [frame, box] = [this.root.getBoundingClientRect(), target.getBoundingClientRect()];
    const isInside =
      box.left >= frame.left && box.right <= frame.right && box.top >= frame.top && box.bottom <= frame.bottom;
    if (isInside && this.at.scale >= 0.8) return;
    const [dx, dy] = [frame.left + frame.right - box.left - box.right, frame.top + frame.bottom - box.top - box.bottom];
    this.move(this.at.x + dx / 2, this.at.y + dy / 2, this.at.scale);
    this.zoom(Math.max(1, 1 / this.at.scale));
  }

  private move(x: number, y: number, scale: number): void {
    this.at = { x, y, scale };
    this.root.classList.toggle("far", scale < READABLE);
    this.stage.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
  }
}
