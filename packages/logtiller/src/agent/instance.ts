import { hostname } from "node:os";
import type { InstanceInfo } from "@logtiller/shared/protocol/agent";
import { version } from "../../package.json" with { type: "json" };

/** What an agent hands on to the one that replaces it, so that the console sees one instance with one run of events. */
export interface Identity {
  readonly instanceId: string;
  readonly lastSeq: number;
}

/** With a new id, which suits an agent whose events are numbered from 1. */
export function describeInstance(applicationVersion: string | undefined): InstanceInfo {
  const host = hostname().slice(0, 255);
  const random = Math.random().toString(36).slice(2, 7).padEnd(5, "0");
  // Bun and Deno also give the version of Node that they imitate.
  const runtime = ["bun", "deno"].find((name) => process.versions[name]) ?? "node";
  return {
    id: `${host.slice(0, 63)}-${process.pid}-${random}`,
    host,
    pid: process.pid,
    startedAt: Math.round(Date.now() - process.uptime() * 1000),
    runtime: `${runtime} ${process.versions[runtime]}`,
    agentVersion: version,
    applicationVersion,
  };
}
