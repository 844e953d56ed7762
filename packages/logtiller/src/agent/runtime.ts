import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Handshake, InstanceInfo } from "@logtiller/shared/protocol/agent";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import type { Tree } from "@logtiller/shared/protocol/tree";
import { AGENT_CAPABILITIES, type Capability, PROTOCOL_VERSION } from "@logtiller/shared/protocol/version";
import type { Admission } from "@logtiller/shared/rules/gate";
import { readsTrace } from "@logtiller/shared/traces";
import type { Reach } from "../core/components.ts";
import type { LogEvent } from "../core/event.ts";
import { reportFault } from "../core/faults.ts";
import type { Repository } from "../core/repository.ts";
import { isTracing } from "../core/trace.ts";
import { ActivityCounter } from "./activity.ts";
import { FlightRecorders } from "./captures/flight-recorder.ts";
import { Uploads } from "./captures/uploads.ts";
import { applyOverrides } from "./control/apply.ts";
import { Libraries } from "./control/libraries.ts";
import { mergeTrees } from "./control/merge.ts";
import { noticesOf } from "./control/notices.ts";
import { Overrides } from "./control/overrides.ts";
import { refuseReach } from "./control/reach.ts";
import { capabilitiesOf, covers, Survey } from "./control/survey.ts";
import { EventBuffer } from "./events/buffer.ts";
import { Redactor } from "./events/redactor.ts";
import { redact, Sanitizer } from "./events/sanitizer.ts";
import { describeInstance, type Identity } from "./instance.ts";
import type { AgentSettings, Policy } from "./options.ts";
import type { SourceEvent, SourceHost, SourceLine } from "./source.ts";
import type { StatementJudge } from "./statements/gates.ts";
import { Rates } from "./stats.ts";

const REASSIGN_MS = 250;
/** Of the agent's own capabilities, those that a read-only agent lacks. */
const CHANGING: readonly Capability[] = ["separateConsoleOnly", "trigger"];
const NOT_TRACING =
  "OpenTelemetry is not active in this process, so the condition matches only where the application itself logs that property.";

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
  readonly buffer: EventBuffer;
  readonly activity = new ActivityCounter();
  readonly recorders: FlightRecorders;
  readonly #settings: AgentSettings;
  #reassigning: NodeJS.Timeout | undefined;

  constructor(settings: AgentSettings, repository: Repository, identity?: Identity) {
    this.#settings = settings;
    const fresh = describeInstance(settings.applicationVersion);
    this.instance = { ...fresh, id: identity?.instanceId ?? fresh.id };
    this.policy = settings.policy;
    this.redactor = new Redactor(settings.secretKeys, settings.secretPatterns);
    this.sanitizer = new Sanitizer(this.redactor);
    this.buffer = new EventBuffer(settings.maxEvents, settings.maxBytes, this.sanitizer);
    this.buffer.lastSeq = identity?.lastSeq ?? 0;
    const changed = () => this.watcher?.stateChanged();
    this.recorders = new FlightRecorders({
      buffer: this.buffer,
      instance: this.instance,
      levels: () => this.libraries.levels(),
      save: (capture) => this.uploads.add({ read: () => capture }),
      changed,
    });
    const judge: StatementJudge = {
      finder: this.sanitizer.statements,
      holdsBack: (limit) => this.overrides.holdsBack(limit),
      hides: (logger) => this.hides(logger),
    };
    this.overrides = new Overrides(this.instance.id, {
      apply: (overrides) =>
        applyOverrides(overrides, this.survey(), this.policy, judge, this.recorders.refusals(overrides)),
      warningsOf: (id) => this.#warningsOf(id),
      changed: () => {
        this.recorders.update(this.overrides.applied, (id) => this.overrides.has(id));
        changed();
      },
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

  survey(): Survey {
    return new Survey(this.libraries);
  }

  tree(): Tree {
    const survey = this.survey();
    return { ...mergeTrees(survey, this.policy), notices: noticesOf(survey, this.#settings.names === "files") };
  }

  handshake(): Handshake {
    const { token, environment, service } = this.#settings;
    const ofLibraries = this.libraries.sources.flatMap((source) => capabilitiesOf(source, this.policy));
    const own = AGENT_CAPABILITIES.filter((name) => !this.policy.readOnly || !CHANGING.includes(name));
    const capabilities = new Set([...ofLibraries, ...own]);
    const { instance } = this;
    return { protocol: PROTOCOL_VERSION, token, environment, service, instance, capabilities: [...capabilities] };
  }

  #warningsOf(id: string): string[] | undefined {
    const warnings = this.recorders.warningsOf(id);
    const { when } = this.overrides.applied.find((override) => override.id === id) ?? {};
    return readsTrace(when) && !isTracing() ? [...(warnings ?? []), NOT_TRACING] : warnings;
  }

  hides(logger: LoggerName): boolean {
    const { hiddenLoggers } = this.policy;
    return hiddenLoggers.length > 0 && covers(hiddenLoggers, logger);
  }

  record(event: SourceEvent, admission: Admission): void {
    try {
      if (!this.hides(event.logger)) {
        this.buffer.add(event, admission.consoleOnly);
        this.#added(event);
      }
    } catch (cause) {
      reportFault(cause);
    }
    if (admission.overrideId !== undefined) this.overrides.charge(admission.overrideId, event.time);
  }

  recordLine(line: SourceLine, admission: Admission): void {
    try {
      if (!this.hides(line.logger)) {
        this.buffer.addLine(line, admission.consoleOnly);
        this.#added(line);
      }
    } catch (cause) {
      reportFault(cause);
    }
    if (admission.overrideId !== undefined) this.overrides.charge(admission.overrideId, line.time);
  }

  /** Puts an event of the agent's own in the buffer. @returns It, redacted. */
  keep(event: SourceEvent, consoleOnly: boolean): WireEvent {
    this.buffer.add(event, consoleOnly);
    this.watcher?.eventAdded();
    this.activity.count(event);
    return this.buffer.previous(this.buffer.lastSeq + 1) as WireEvent;
  }

  #added(added: SourceEvent | SourceLine): void {
    this.watcher?.eventAdded();
    this.activity.count(added);
    this.recorders.eventAdded(added);
  }

  treeChanged(newLogger?: string): void {
    this.watcher?.stateChanged();
    if (this.overrides.isEmpty || this.libraries.sources.length === 1) return;
    // An override on a logger that did not exist may now belong to another library. A bridge needs it for this very call.
    if (this.overrides.applied.some(({ logger }) => logger === newLogger)) this.overrides.refresh();
    this.#reassigning ??= setTimeout(() => {
      this.#reassigning = undefined;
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
    clearTimeout(this.#reassigning);
    this.overrides.stop();
    this.recorders.stop();
    this.rates.stop();
    return this.libraries.stop();
  }
}
