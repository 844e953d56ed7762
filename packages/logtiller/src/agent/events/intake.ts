import type { SourceEvent, SourceLine } from "../source.ts";

const WAIT_MS = 20;
/** Taking this much apart holds the application for well under a millisecond. */
const MOST_CHARACTERS = 16 * 1024;

export function parseLine({ time, level, logger, text, context, parse }: SourceLine): SourceEvent {
  const { message, properties, error } = parse(text, context);
  return { time, level, logger, message, properties, error };
}

/**
 * Lines on their way to being parsed, redacted and buffered. Between two requests that code has left the processor's
 * caches, so doing it for a run of lines costs a fraction of doing it for each. Nothing can read a line here.
 */
export class Intake {
  private waiting: { readonly line: SourceLine; readonly consoleOnly: boolean }[] = [];
  private characters = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `keep` must not throw. */
  constructor(private readonly keep: (event: SourceEvent, consoleOnly: boolean) => void) {}

  add(line: SourceLine, consoleOnly: boolean): void {
    this.waiting.push({ line, consoleOnly });
    this.characters += line.text.length;
    if (this.characters >= MOST_CHARACTERS) this.drain();
    else this.timer ??= setTimeout(() => this.drain(), WAIT_MS).unref();
  }

  drain(): void {
    const { waiting } = this;
    if (waiting.length === 0) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.waiting = [];
    this.characters = 0;
    for (const { line, consoleOnly } of waiting) this.keep(parseLine(line), consoleOnly);
  }
}
