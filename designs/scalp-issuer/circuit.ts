import type { Module } from "latchwork";
import { ParallelIssuer } from "./parallel.js";
import type { IssuerParameters } from "./parameters.js";
import type { IssuerPorts } from "./ports.js";
import { SequentialIssuer } from "./sequential.js";

export const ScalpIssuer = (parameters: IssuerParameters): Module<IssuerPorts> =>
  parameters.variant === "sequential" ? SequentialIssuer(parameters) : ParallelIssuer(parameters);
