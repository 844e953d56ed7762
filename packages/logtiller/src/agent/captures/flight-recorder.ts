import { ERROR, type Level } from "@logtiller/shared/levels";
import { isWithin } from "@logtiller/shared/logger-names";
import type { CaptureUpload, InstanceInfo } from "@logtiller/shared/protocol/agent";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import type { WireOverride } from "@logtiller/shared/protocol/overrides";
import { recorderCovers } from "@logtiller/shared/rules/recorder";
import { describeCause, reportFault } from "../../core/faults.ts";
import { traceValue } from "../../core/trace.ts";
import type { EventBuffer } from "../events/buffer.ts";
import { parseLine } from "../events/lines.ts";
import { Slice } from "../events/slices.ts";
import type { SourceEvent, SourceLine } from "../source.ts";
import { captureHistory } from "./history.ts";
import { Trigger } from "./trigger.ts";

/** In a storm, a recorder makes this many captures, then one for each interval. */
const BURST = 3;
const INTERVAL_MS = 60_000;
/** Triggers run unattended for days, so they get one slice this often: at most a fifth of the application's time. */
const REST_MS = 8;
/** A process that is ending spends at most this many slices on the events that its triggers have yet to read. */
const LAST_SLICES = 50;

class Allowance {
  #left = BURST;
  #countedAt = performance.now();

  get isSpent(): boolean {
    const now = performance.now();
    this.#left = Math.min(BURST, this.#left + (now - this.#countedAt) / INTERVAL_MS);
    this.#countedAt = now;
    return this.#left < 1;
  }

  spend(): void {
    this.#left = Math.max(0, this.#left - 1);
  }
}

interface Recorder {
  readonly override: WireOverride;
  readonly allowance: Allowance;
  /** Absent for one that waits for an ERROR. */
  readonly trigger?: Trigger;
}

export interface RecorderHost {
  readonly buffer: EventBuffer;
  readonly instance: InstanceInfo;
  levels(): readonly Level[];
  save(capture: CaptureUpload): void;
  /** What `warningsOf` gives has changed. */
  changed(): void;
}

/** Saves the events that led up to an error, or to an event that matches a recorder's trigger. */
export class FlightRecorders {
  readonly #host: RecorderHost;
  /** By override: its trigger, or why this agent cannot run it. */
  readonly #triggers = new Map<string, Trigger | string>();
  #running: Recorder[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(host: RecorderHost) {
    this.#host = host;
  }

  /** Compiles the triggers of a set. @returns A function to call right before the set is applied. */
  async prepare(overrides: readonly WireOverride[]): Promise<() => void> {
    const { instance } = this.#host;
    const prepared = new Map<string, Trigger | string>();
    for (const { id, logger, triggerQuery } of overrides) {
      if (!triggerQuery || this.#triggers.has(id)) continue;
      const compiled = Trigger.compile(logger, triggerQuery, instance.id, this.#host.levels());
      prepared.set(id, await compiled.catch(describeCause));
    }
    return () => {
      for (const [id, trigger] of prepared) this.#triggers.set(id, trigger);
    };
  }

  /** The overrides whose trigger this agent cannot run, and why. */
  refusals(overrides: readonly WireOverride[]): Map<string, string> {
    const refusals = new Map<string, string>();
    for (const { id, trigger } of overrides) {
      const compiled = this.#triggers.get(id) ?? "The server did not send its terms.";
      if (trigger !== undefined && typeof compiled === "string") {
        refusals.set(id, `The agent cannot run this trigger. ${compiled}`);
      }
    }
    return refusals;
  }

  warningsOf(id: string): string[] | undefined {
    const trigger = this.#triggers.get(id);
    if (typeof trigger !== "object" || trigger.missed === 0) return undefined;
    return [
      "Some events left the buffer before the trigger could read them, so it may have missed a match. " +
        "Choose a narrower logger, add a level to the trigger, or enlarge the agent's buffer.",
    ];
  }

  /** `applied` are in force from now on. `listed` says which overrides the server still has. */
  update(applied: readonly WireOverride[], listed: (id: string) => boolean): void {
    const earlier = new Map(this.#running.map((recorder) => [recorder.override.id, recorder]));
    this.#running = applied
      .filter(({ flightRecorder }) => flightRecorder)
      .map((override) => ({
        override,
        allowance: earlier.get(override.id)?.allowance ?? new Allowance(),
        trigger: this.#triggers.get(override.id) as Trigger | undefined,
      }));
    for (const id of this.#triggers.keys()) if (!listed(id)) this.#triggers.delete(id);
  }

  /** Called within the log call, for the event that has just entered the buffer. */
  eventAdded(added: SourceEvent | SourceLine): void {
    if (this.#running.length === 0) return;
    for (const { override, trigger } of this.#running) {
      if (!trigger || !isWithin(added.logger, override.logger)) continue;
      trigger.note(this.#host.buffer.lastSeq);
      this.#matchLater();
    }
    if (added.level.value >= ERROR.value) this.#errorLogged(added);
  }

  /** Matches what is waiting now, for a process that is about to end. */
  flush(): void {
    for (let left = LAST_SLICES; left > 0 && this.#timer; left--) this.#matchForOneSlice();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#running = [];
  }

  #errorLogged(added: SourceEvent | SourceLine): void {
    const { buffer } = this.#host;
    const watching = this.#running.filter(
      ({ override, trigger }) => !trigger && isWithin(added.logger, override.logger),
    );
    if (watching.every(({ allowance }) => allowance.isSpent)) return;
    const { properties } = "parse" in added ? parseLine(added) : added;
    const due = watching.filter(
      ({ override, allowance }) => !allowance.isSpent && recorderCovers(override.when, properties, traceValue),
    );
    if (due.length > 0) this.#capture(buffer.previous(buffer.lastSeq + 1) as WireEvent, due);
  }

  #matchLater(): void {
    this.#timer ??= setTimeout(() => this.#matchForOneSlice(), REST_MS).unref();
  }

  #matchForOneSlice(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const slice = new Slice();
    for (const recorder of this.#running) {
      if (this.#catchUp(recorder, slice)) continue;
      // It goes to the back, so that a costly trigger cannot starve the others.
      this.#running = [...this.#running.filter((other) => other !== recorder), recorder];
      this.#matchLater();
      return;
    }
  }

  /** @returns Whether it has read all that was waiting. */
  #catchUp(recorder: Recorder, slice: Slice): boolean {
    const { override, allowance, trigger } = recorder;
    if (!trigger?.isBehind) return true;
    const missedBefore = trigger.missed;
    try {
      while (!allowance.isSpent) {
        const event = trigger.nextMatch(this.#host.buffer, slice);
        if (event && recorderCovers(override.when, event.properties)) this.#capture(event, [recorder]);
        if (!event || slice.isOver(Number.POSITIVE_INFINITY)) return !trigger.isBehind;
      }
    } catch (cause) {
      reportFault(cause);
    } finally {
      if (missedBefore === 0 && trigger.missed > 0) this.#host.changed();
    }
    trigger.skipAhead();
    return true;
  }

  #capture(last: WireEvent, recorders: readonly Recorder[]): void {
    const { buffer, instance } = this.#host;
    for (const { allowance } of recorders) allowance.spend();
    const loggers = recorders.map(({ override }) => override.logger);
    const overrideIds = recorders.map(({ override }) => override.id);
    this.#host.save({ ...captureHistory(buffer, instance, last, loggers), overrideIds });
  }
}
