import { type Command, Option } from "commander";
import { DELAY_MODELS } from "../netlist/delays.js";
import { analyzeTiming } from "../testing/analyze-timing.js";
import { RULES } from "../timing/classical.js";
import type { TimingOptions } from "../timing/options.js";
import { ExitStatus, failCheck } from "./failure.js";
import { wholeNumber } from "./flag-values.js";
import { loadDesign } from "./load-design.js";
import {
  addClockOptions,
  addConstraintOptions,
  addNetlistOptions,
  type ClockFlags,
  clockOptions,
  type DesignFlags,
} from "./options.js";
import { printResult, warn } from "./output.js";
import { andMore } from "./text.js";
import { describeTiming, describeUnconstrained, MOST_LISTED } from "./timing-text.js";

interface TimingFlags
  extends
    DesignFlags,
    ClockFlags,
    Pick<TimingOptions, "delays" | "corner" | "sdc" | "asynchronous" | "bounds" | "paths"> {}

async function run(argument: string, flags: TimingFlags): Promise<void> {
  const { delays, sdc, asynchronous, bounds, paths } = flags;
  const netlist = (await loadDesign(argument, flags)).netlist();
  const report = analyzeTiming(netlist, { ...clockOptions(flags), delays, sdc, asynchronous, bounds, paths });
  for (const warning of [...report.warnings, ...describeUnconstrained(report)]) warn(warning);
  printResult(flags.json, report, () => describeTiming(report, paths));
  for (const { message } of report.violations.slice(0, MOST_LISTED)) failCheck(message);
  for (const line of andMore(report.violations.length - MOST_LISTED)) console.error(line);
  if (!report.passed) process.exitCode = ExitStatus.circuitFailed;
}

export function define(command: Command): void {
  addConstraintOptions(addClockOptions(addNetlistOptions(command)))
    .description(
      "find how fast a design can run, how much skew it can stand, and which path is to blame; or its bundling margins",
    )
    .addOption(
      new Option(
        "--delays <model>",
        "for cells without their own; the default is generic, or unit if clockless",
      ).choices(DELAY_MODELS),
    )
    .addOption(
      new Option("--bounds <name>", "the classical bounds that a latch pipeline must meet").choices(Object.keys(RULES)),
    )
    .option("--paths <number>", "show this many of the worst setup and hold paths", wholeNumber(0))
    .action(run);
}
