import type { AppenderContext } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";
import { JsonLines } from "../../layouts/json.ts";
import { BYTES, CAPACITY, held } from "../../layouts/line-bytes.ts";

/** The events that a file has yet to write: JSON lines that it holds at the start of `BYTES`, followed by text. */
export class Pending {
  events = 0;
  #held = 0;
  #text = "";

  /** At least the number of its characters. */
  get length(): number {
    return this.#held + this.#text.length;
  }

  /** Memory whose first `length` bytes are all of it in UTF-8, if it has that. */
  get bytes(): Buffer | undefined {
    return this.#text === "" ? BYTES : undefined;
  }

  get text(): string {
    return this.#held > 0 ? BYTES.toString("utf8", 0, this.#held) + this.#text : this.#text;
  }

  add(event: LogEvent, context: AppenderContext): void {
    const { layout } = context;
    if (!(layout instanceof JsonLines && this.#hold(event, layout))) {
      const line = context.format(event);
      this.#text += line;
    }
    this.events++;
  }

  /** Puts lines before those that it has. */
  putBack(text: string, events: number): void {
    this.#text = text + this.text;
    this.events += events;
    this.#release();
  }

  clear(): void {
    this.#text = "";
    this.events = 0;
    this.#release();
  }

  /** It cannot while another file holds bytes. */
  #hold(event: LogEvent, layout: JsonLines): boolean {
    if (this.#text !== "" || held.bytes !== this.#held) return false;
    const end = layout.write(event, this.#held);
    if (end > CAPACITY) return false;
    held.bytes = this.#held = end;
    return true;
  }

  #release(): void {
    if (this.#held > 0) held.bytes = this.#held = 0;
  }
}
