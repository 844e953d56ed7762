import { hostname } from "node:os";
import type { InstanceInfo } from "@logtiller/shared/protocol/agent";
import { version } from "../../package.json" with { type: "json" };

/** A new identity for each agent, because its events are numbered from 1. */
export function describeInstance(): InstanceInfo {
  const host = hostname().slice(0, 255);
  const random = Math.random().toString(36).slice(2, 7).padEnd(5, "0");
  return {
    id: `${host.slice(0, 63)}-${process.pid}-${random}`,
    host,
    pid: process.pid,
    startedAt: Math.round(Date.now() - process.uptime() * 1000),
    runtime: `node ${process.versions.node}`,
    agentVersion: version,
  };
}
