import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { scratch } from "./helpers.js";
import { peer } from "./peers.js";

export const OSU018 = "/usr/share/qflow/tech/osu018/osu018_stdcells";

const SLACKS = String.raw`
foreach {corner side} {max setup min hold} {
  foreach end [find_timing_paths -path_delay $corner -group_count 100000 -endpoint_count 1] {
    set pin [[$end vertex] pin]
    set name [get_full_name $pin]
    puts "SLACK $side $name [$end slack]"
    if {[$end is_latch_check]} { set latches($name) $pin }
  }
}
foreach name [array names latches] {
  puts "LATCH $name"
  foreach edge {rise fall} { report_checks -$edge\_to $latches($name) -digits 6 }
}`;

/** Runs OpenSTA on a linked design. Any error that it prints fails the test. */
export function openSta({ verilog, top, liberty, sdc, sdf = undefined }, commands) {
  const cwd = scratch();
  writeFileSync(
    join(cwd, "cells.lib"),
    liberty.endsWith(".gz") ? gunzipSync(readFileSync(liberty)) : readFileSync(liberty),
  );
  const reading = [
    "read_liberty cells.lib",
    `read_verilog ${verilog}`,
    `link_design ${top}`,
    `read_sdc ${sdc}`,
    sdf ? `read_sdf ${sdf}` : "",
  ];
  writeFileSync(join(cwd, "run.tcl"), [...reading, commands].join("\n"));
  const output = peer("bash", ["-c", "exec timeout 300 sta -no_splash -no_init -exit run.tcl 2>&1"], cwd);
  if (/^Error/m.test(output)) throw new Error(output.slice(output.search(/^Error/m)).slice(0, 600));
  return output;
}

/** Each constrained endpoint's `setupSlack`, `holdSlack` and, at a latch, `borrow`, in picoseconds. */
export function openStaEndpoints(files) {
  const output = openSta(files, SLACKS);
  const endpoints = new Map();
  for (const [, side, name, slack] of output.matchAll(/^SLACK (\w+) (\S+) (\S+)$/gm)) {
    const endpoint = endpoints.get(name) ?? {};
    endpoints.set(name, {
      ...endpoint,
      [`${side}Slack`]: Math.min(endpoint[`${side}Slack`] ?? Infinity, slack * 1e12),
    });
  }
  for (const section of output.split(/^LATCH /m).slice(1)) {
    const borrowed = [...section.matchAll(/(\S+) +\S+ +time borrowed from endpoint/g)].map(([, time]) => 1000 * time);
    endpoints.get(section.split("\n")[0]).borrow = Math.max(0, ...borrowed);
  }
  return endpoints;
}

/** The figures that one tool has and the other lacks, or that differ by more than `tolerance`; and the greatest difference. */
export function differences(report, theirs, tolerance = 2) {
  const ours = new Map(report.endpoints.map((endpoint) => [endpoint.name, endpoint]));
  const found = [];
  let [compared, greatest] = [0, 0];
  for (const name of new Set([...ours.keys(), ...theirs.keys()])) {
    for (const key of ["setupSlack", "holdSlack", "borrow"]) {
      const [mine, other] = [ours, theirs].map(
        (endpoints) => endpoints.get(name)?.[key] ?? (key === "borrow" ? 0 : undefined),
      );
      if (mine === undefined && other === undefined) continue;
      if (key !== "borrow" || other > 0) compared++;
      if (Math.abs(mine - other) <= tolerance) greatest = Math.max(greatest, Math.abs(mine - other));
      else found.push(`${name} ${key}: ours ${mine}, OpenSTA's ${other?.toFixed(1)}`);
    }
  }
  return { found, compared, greatest };
}
