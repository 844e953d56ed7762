import { ERROR } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Handshake, InstanceInfo } from "@logtiller/shared/protocol/agent";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import type { Tree } from "@logtiller/shared/protocol/tree";
import { PROTOCOL_VERSION } from "@logtiller/shared/protocol/version";
import type { Admission } from "@logtiller/shared/rules/gate";
import type { Reach } from "../core/components.ts";
import type { LogEvent } from "../core/event.ts";
import { reportFault } from "../core/faults.ts";
import type { Repository } from "../core/repository.ts";
import { FlightRecorder } from "./captures/flight-recorder.ts";
import { Uploads } from "./captures/uploads.ts";
import { applyOverrides } from "./control/apply.ts";
import { Libraries } from "./control/libraries.ts";
import { mergeTrees } from "./control/merge.ts";
import { noticesOf } from "./control/notices.ts";
import { Overrides } from "./control/overrides.ts";
import { refuseReach } from "./control/reach.ts";
import { capabilitiesOf, covers, Survey } from "./control/survey.ts";
import { EventBuffer } from "./events/buffer.ts";
import { Intake, parseLine } from "./events/intake.ts";
import { Redactor } from "./events/redactor.ts";
import { redact, Sanitizer } from "./events/sanitizer.ts";
import { describeInstance, type Identity } from "./instance.ts";
import type { AgentSettings, Policy } from "./options.ts";
import type { SourceEvent, SourceHost, SourceLine } from "./source.ts";
import { Rates } from "./stats.ts";

const REASSIGN_MS = 250;

/** Whoever is connected, and wants to know. */
export interface Watcher {
  eventAdded(): void;
  stateChanged(): void;
}

/** The part of an agent that works with or without a server: the buffer, the overrides in force and the counters. */
export class Runtime implements SourceHost {
  readonly instance: InstanceInfo;
  readonly policy: Policy;
  readonly redactor: Redactor;
  readonly sanitizer: Sanitizer;
  readonly uploads = new Uploads();
  readonly overrides: Overrides;
  readonly libraries: Libraries;
  readonly rates: Rates;
  watcher: Watcher | undefined;
  private readonly events: EventBuffer;
  readonly intake = new Intake((event, consoleOnly) => this.admit(event, consoleOnly));
  private readonly recorder: FlightRecorder;
  private reassigning: NodeJS.Timeout | undefined;

  constructor(
    private readonly settings: AgentSettings,
    repository: Repository,
    identity?: Identity,
  ) {
    const fresh = describeInstance(settings.applicationVersion);
    this.instance = { ...fresh, id: identity?.instanceId ?? fresh.id };
    this.policy = settings.policy;
    this.redactor = new Redactor(settings.secretKeys, settings.secretPatterns);
    this.sanitizer = new Sanitizer(this.redactor);
    this.events = new EventBuffer(settings.maxEvents, settings.maxBytes);
    this.events.lastSeq = identity?.lastSeq ?? 0;
    this.recorder = new FlightRecorder(this.events, this.instance, (made) => this.uploads.add({ read: () => made }));
    this.overrides = new Overrides(this.instance.id, {
      apply: (overrides) => applyOverrides(overrides, this.survey(), this.policy),
      changed: () => this.watcher?.stateChanged(),
    });
    // Bound, because a source may take the functions off the object.
    const host: SourceHost & { starting: boolean } = {
      names: settings.names,
      starting: true,
      record: (event, admission) => this.record(event, admission),
      recordLine: (line, admission) => this.recordLine(line, admission),
      treeChanged: (newLogger) => this.treeChanged(newLogger),
      reconfigured: () => this.reconfigured(),
      refuseReach: (reach) => this.refuseReach(reach),
      censor: (event) => this.censor(event),
    };
    this.libraries = new Libraries(repository, settings.sources, host);
    host.starting = false;
    this.rates = new Rates(this.libraries);
  }

  /** With every event that has been logged so far. */
  get buffer(): EventBuffer {
    this.intake.drain();
    return this.events;
  }

  survey(): Survey {
    return new Survey(this.libraries);
  }

  tree(): Tree {
    const survey = this.survey();
    return { ...mergeTrees(survey, this.policy), notices: noticesOf(survey, this.settings.names === "files") };
  }

  handshake(): Handshake {
    const { token, environment, service } = this.settings;
    const capabilities = new Set(this.libraries.sources.flatMap((source) => capabilitiesOf(source, this.policy)));
    const { instance } = this;
    return { protocol: PROTOCOL_VERSION, token, environment, service, instance, capabilities: [...capabilities] };
  }

  hides(logger: LoggerName): boolean {
    const { hiddenLoggers } = this.policy;
    return hiddenLoggers.length > 0 && covers(hiddenLoggers, logger);
  }

  record(event: SourceEvent, { consoleOnly, overrideId }: Admission): void {
    this.admit(event, consoleOnly);
    if (overrideId !== undefined) this.overrides.charge(overrideId, event.time);
  }

  recordLine(line: SourceLine, { consoleOnly, overrideId }: Admission): void {
    // An error may be the last thing that a process does, and a flight recorder waits for it.
    if (line.level.value >= ERROR.value) this.admit(parseLine(line), consoleOnly);
    else this.intake.add(line, consoleOnly);
    if (overrideId !== undefined) this.overrides.charge(overrideId, line.time);
  }

  private admit(event: SourceEvent, consoleOnly: boolean): void {
    try {
      if (this.hides(event.logger)) return;
      const kept = this.keep(event, consoleOnly);
      if (kept.levelValue >= ERROR.value) this.recorder.errorLogged(kept, event.properties, this.overrides.applied);
    } catch (cause) {
      reportFault(cause);
    }
  }

  /** Puts an event in the buffer, redacted and bounded. */
  keep(event: SourceEvent, consoleOnly: boolean): WireEvent {
    // Lines that are waiting were logged earlier, so they go first.
    const { buffer } = this;
    const { wire: kept, heapBytes } = this.sanitizer.toWire(event, consoleOnly);
    buffer.add(kept, heapBytes);
    this.watcher?.eventAdded();
    return kept;
  }

  treeChanged(newLogger?: string): void {
    this.watcher?.stateChanged();
    if (this.overrides.isEmpty || this.libraries.sources.length === 1) return;
    // An override on a logger that did not exist may now belong to another library. A bridge needs it for this very call.
    if (this.overrides.applied.some(({ logger }) => logger === newLogger)) this.overrides.refresh();
    this.reassigning ??= setTimeout(() => {
      this.reassigning = undefined;
      this.overrides.refresh();
    }, REASSIGN_MS).unref();
  }

  reconfigured(): void {
    if (this.overrides.isEmpty) this.watcher?.stateChanged();
    else this.overrides.refresh();
  }

  refuseReach(reach: Reach): string | undefined {
    return refuseReach(reach, this.policy);
  }

  censor(event: LogEvent): LogEvent {
    if (!this.hides(event.logger)) return redact(event, this.redactor);
    return { time: event.time, level: event.level, logger: event.logger, message: "[HIDDEN]", properties: {} };
  }

  /** Never rejects. */
  stop(): Promise<void> {
    clearTimeout(this.reassigning);
    this.intake.drain();
    this.overrides.stop();
    this.rates.stop();
    return this.libraries.stop();
  }
}
