import { findLevel, INFO } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import { isWithin } from "@logtiller/shared/logger-names";
import type { AgentRequests, Catalog, TestEventAnswer, TestEventRequest } from "@logtiller/shared/protocol/agent";
import type { BufferStats, Stats } from "@logtiller/shared/protocol/stats";
import { cutText } from "../core/bounds.ts";
import type { LogEvent } from "../core/event.ts";
import { READ_ONLY } from "./control/apply.ts";
import { Locks, lockedBy } from "./control/locks.ts";
import { covers } from "./control/survey.ts";
import type { Runtime } from "./runtime.ts";
import { recentPropertyKeys } from "./stats.ts";

const PREVIEW_EVENTS_SCANNED = 20_000;

function memoryBuffers({ libraries }: Runtime) {
  return libraries.sources.flatMap((source) => source.buffers?.().map((buffer) => ({ source, buffer })) ?? []);
}

/** @throws Error if there is none of this name. */
export function memoryBuffer(runtime: Runtime, name: string) {
  const found = memoryBuffers(runtime).find(({ buffer }) => buffer.name === name);
  if (!found) throw new Error(`This instance has no Memory appender "${name}".`);
  return found;
}

export function readStats(runtime: Runtime): Stats {
  const fill = ({ size, bytes, maxEvents, maxBytes }: Record<"size" | "bytes" | "maxEvents" | "maxBytes", number>) => ({
    events: size,
    bytes,
    maxEvents,
    maxBytes,
  });
  const buffers: BufferStats[] = [
    { name: null, ...fill(runtime.buffer), oldestTime: runtime.buffer.span().oldestTime },
  ];
  for (const { buffer } of memoryBuffers(runtime).slice(0, 1000)) {
    const oldestTime = buffer.at(buffer.lastSeq - buffer.size + 1)?.time ?? null;
    buffers.push({ name: buffer.name, ...fill(buffer), oldestTime });
  }
  const rates = runtime.rates.read(runtime.survey(), (text) => runtime.redactor.text(text));
  return { ...rates, buffers, heldBack: runtime.overrides.heldBack, propertyKeys: recentPropertyKeys(runtime.buffer) };
}

export function clearBuffer(runtime: Runtime, name: string): { cleared: number } {
  const { readOnly, lockedLoggers } = runtime.policy;
  if (readOnly) throw new Error(READ_ONLY);
  const { source, buffer } = memoryBuffer(runtime, name);
  const locked = new Locks(lockedLoggers, runtime.survey()).loggerReaching(source, name);
  if (locked !== undefined) throw new Error(`${lockedBy(locked)} It writes to the appender "${name}".`);
  const cleared = buffer.size;
  buffer.clear();
  return { cleared };
}

export function logTestEvent(runtime: Runtime, request: TestEventRequest): TestEventAnswer {
  if (runtime.policy.readOnly) throw new Error(READ_ONLY);
  // It would be a forged entry in an audit log.
  if (covers(runtime.policy.lockedLoggers, request.logger)) throw new Error(lockedBy(request.logger));
  const survey = runtime.survey();
  const owners = survey.ownersOf(request.logger);
  const exact = owners.find((owner) => survey.treeOf(owner).loggers.some(({ name }) => name === request.logger));
  const source = exact ?? owners[0] ?? survey.first;
  if (!source.logTestEvent) throw new Error(`With ${source.library}, the agent cannot log a test event.`);
  const { lastSeq } = runtime.buffer;
  const { delivered } = source.logTestEvent(request);
  return { buffered: runtime.buffer.lastSeq > lastSeq, delivered: delivered.map(survey.namesFor(source)) };
}

export function readCatalog({ libraries, policy }: Runtime): Catalog {
  const catalog = libraries.sources.find((source) => source.catalog)?.catalog?.();
  if (!catalog) return { appenders: [], layouts: [], filters: [] };
  if (!policy.readOnly) return catalog;
  return { ...catalog, appenders: catalog.appenders.map((type) => ({ ...type, refusal: READ_ONLY })) };
}

/** Uses only the buffer, whose events are redacted and belong to no hidden logger. */
export function previewLayout(
  { libraries, buffer }: Runtime,
  { layout, logger = null }: AgentRequests["preview"]["request"],
): AgentRequests["preview"]["answer"] {
  const source = libraries.sources.find(({ preview }) => preview);
  if (!source?.preview) throw new Error("This instance's logging library has no layouts to preview.");

  const [seq] = buffer.candidates(buffer.lastSeq + 1, PREVIEW_EVENTS_SCANNED, (each) => isWithin(each.logger, logger));
  const found = seq === undefined ? undefined : buffer.previous(seq + 1);
  const event: LogEvent = found
    ? {
        time: found.time,
        level: findLevel(found.level, libraries.levels()) ?? { name: found.level, value: found.levelValue },
        logger: found.logger ?? "root",
        message: found.message,
        properties: found.properties,
        error: found.error,
      }
    : { time: Date.now(), level: INFO, logger: logger ?? "sample", message: "A sample event", properties: { id: 42 } };
  return { text: cutText(source.preview(layout, event), LIMITS.eventBytes), sample: !found };
}
