const DRAG_PIXELS = 4;

/** Tells a drag from a click. */
export function onDrag(
  target: Element,
  dragged: (dx: number, dy: number) => void,
  clicked: (start: PointerEvent) => void,
): void {
  (target as HTMLElement).addEventListener("pointerdown", (start) => {
    if (start.button !== 0) return;
    const done = new AbortController();
    let [last, isDrag] = [start, false];
    const moved = (event: PointerEvent): void => {
      isDrag ||= Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > DRAG_PIXELS;
      if (!isDrag) return;
      dragged(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    };
    addEventListener("pointermove", moved, { signal: done.signal });
    addEventListener("pointercancel", () => done.abort(), { signal: done.signal });
    addEventListener("pointerup", () => (done.abort(), isDrag || clicked(start)), { signal: done.signal });
  });
}
