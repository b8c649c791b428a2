const BAR_WIDTH = 30;

/** A progress bar on standard error, drawn only on a terminal. */
export class ProgressBar {
  private shown: number = -1;

  constructor(private readonly title: string) {}

  update(fraction: number): void {
    const percentage = Math.floor(100 * Math.min(1, fraction));
    if (!process.stderr.isTTY || percentage === this.shown) return;
    this.shown = percentage;
    const bar = "#".repeat(Math.round((percentage * BAR_WIDTH) / 100)).padEnd(BAR_WIDTH, "-");
    process.stderr.write(
      `\r${`[${bar}] ${String(percentage).padStart(3)}% ${this.title}`.slice(0, (process.stderr.columns || 80) - 1)}`,
    );
  }

  clear(): void {
    if (this.shown >= 0) process.stderr.write("\r\x1b[K");
    this.shown = -1;
  }
}
