import type { WireEvent } from "@logtiller/shared/protocol/events";
import type { JsonObject, JsonValue } from "@logtiller/shared/values";
import { put } from "../../core/copier.ts";

/** Each value is two numbers: its kind, then its length or the number itself. */
const KIND = { text: 0, number: 1, true: 2, false: 3, null: 4, array: 5, object: 6 };
const CONSOLE_ONLY = 1;
const TRUNCATED = 2;

/** Keys and the names of levels and loggers, which events share already. */
type Name = string | null;

/**
 * A run of events without errors, as three objects in place of hundreds. Small objects that live long end up scattered
 * among the application's own, which slows the whole process by more than buffering them took.
 */
export class Page {
  readonly seq: number;
  private readonly text: string;
  private readonly numbers: Float64Array;
  private readonly names: Name[];

  /** `events`: in the order of their `seq`. */
  constructor(events: readonly WireEvent[]) {
    const packer = new Packer();
    for (const event of events) packer.event(event);
    this.seq = (events[0] as WireEvent).seq;
    this.text = packer.texts.join("");
    this.numbers = new Float64Array(packer.numbers);
    // A grown array has spare room, which a slice does not.
    this.names = packer.names.slice();
  }

  /** Copies of its events, each at the distance of its `seq` from the page's. */
  unpack(): WireEvent[] {
    const unpacker = new Unpacker(this.text, this.numbers, this.names);
    const events: WireEvent[] = [];
    while (!unpacker.done) {
      const event = unpacker.event();
      events[event.seq - this.seq] = event;
    }
    return events;
  }
}

class Packer {
  readonly texts: string[] = [];
  readonly numbers: number[] = [];
  readonly names: Name[] = [];

  event(event: WireEvent): void {
    const flags = (event.consoleOnly ? CONSOLE_ONLY : 0) | (event.truncated ? TRUNCATED : 0);
    this.numbers.push(flags, event.seq, event.time, event.levelValue, event.message.length);
    this.names.push(event.level, event.logger);
    this.texts.push(event.message);
    this.fields(event.properties);
  }

  private fields(object: JsonObject): void {
    const countAt = this.numbers.push(0) - 1;
    let count = 0;
    for (const key in object) {
      this.names.push(key);
      this.value(object[key] as JsonValue);
      count++;
    }
    this.numbers[countAt] = count;
  }

  private value(value: JsonValue): void {
    const { numbers } = this;
    if (typeof value === "string") {
      numbers.push(KIND.text, value.length);
      this.texts.push(value);
    } else if (typeof value === "number") numbers.push(KIND.number, value);
    else if (typeof value === "boolean") numbers.push(value ? KIND.true : KIND.false, 0);
    else if (value === null || value === undefined) numbers.push(KIND.null, 0);
    else if (Array.isArray(value)) {
      numbers.push(KIND.array, value.length);
      for (const item of value) this.value(item);
    } else {
      numbers.push(KIND.object);
      this.fields(value as JsonObject);
    }
  }
}

class Unpacker {
  private textAt = 0;
  private numberAt = 0;
  private nameAt = 0;

  constructor(
    private readonly texts: string,
    private readonly numbers: Float64Array,
    private readonly names: readonly Name[],
  ) {}

  get done(): boolean {
    return this.numberAt === this.numbers.length;
  }

  event(): WireEvent {
    const flags = this.number();
    const seq = this.number();
    const time = this.number();
    const levelValue = this.number();
    const level = this.name() as string;
    const logger = this.name();
    return {
      seq,
      time,
      level,
      levelValue,
      logger,
      message: this.text(this.number()),
      properties: this.fields(this.number()),
      error: undefined,
      consoleOnly: (flags & CONSOLE_ONLY) !== 0 || undefined,
      truncated: (flags & TRUNCATED) !== 0 || undefined,
    };
  }

  private fields(count: number): JsonObject {
    const object: Record<string, JsonValue> = {};
    for (let index = 0; index < count; index++) put(object, this.name() as string, this.value());
    return object;
  }

  private value(): JsonValue {
    const kind = this.number();
    const amount = this.number();
    if (kind === KIND.text) return this.text(amount);
    if (kind === KIND.number) return amount;
    if (kind === KIND.object) return this.fields(amount);
    if (kind === KIND.array) return Array.from({ length: amount }, () => this.value());
    return kind === KIND.null ? null : kind === KIND.true;
  }

  private text(length: number): string {
    this.textAt += length;
    return this.texts.slice(this.textAt - length, this.textAt);
  }

  private number(): number {
    return this.numbers[this.numberAt++] as number;
  }

  private name(): Name {
    return this.names[this.nameAt++] as Name;
  }
}
