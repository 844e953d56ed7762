import { digestOf } from "@logtiller/shared/statements/id";
import {
  fits,
  maskWords,
  readTemplate,
  STATEMENT_LENGTH,
  type StatementContent,
  type Template,
  textOfKeys,
} from "@logtiller/shared/statements/text";
import type { Redactor } from "../events/redactor.ts";

const CACHED = 1000;
/** Most new messages never come again, so past the first few, only one in this many is remembered. */
const SAMPLED = { after: 100, oneIn: 13 };

function remember<Value>(cache: Map<string, Value>, key: string, value: Value): Value {
  if (cache.size >= CACHED) cache.clear();
  cache.set(key, value);
  return value;
}

/**
 * Finds the statement of what the application logged, both for a call and for a buffered event. It redacts first, so
 * neither the text nor the id depends on a secret, and muting a guessed id confirms nothing.
 */
export class StatementFinder {
  readonly #redactor: Redactor;
  readonly #templates = new Map<string, (Template & { readonly digest: number }) | null>();
  readonly #digests = new Map<string, { readonly template: string | undefined; readonly digest: number }>();
  #misses = 0;

  constructor(redactor: Redactor) {
    this.#redactor = redactor;
  }

  textOf({ message, template, properties = {} }: StatementContent): string {
    if (message === "") return textOfKeys(Object.keys(properties).map((key) => this.#redactor.key(key).shown));
    const redacted = this.#redactBeginning(message);
    return this.#usable(template, message, redacted)?.text ?? maskWords(redacted);
  }

  /** `digestOf(textOf(content))`, quick for a message that it has seen before. */
  digestOf(content: StatementContent): number {
    const { message, template } = content;
    if (message === "" || message.length > STATEMENT_LENGTH) return digestOf(this.textOf(content));
    const known = this.#digests.get(message);
    if (known && known.template === template) return known.digest;
    const redacted = this.#redactor.text(message);
    const digest = this.#usable(template, message, redacted)?.digest ?? digestOf(maskWords(redacted));
    this.#misses = (this.#misses + 1) % SAMPLED.oneIn;
    if (this.#misses === 0 || this.#digests.size < SAMPLED.after)
      remember(this.#digests, message, { template, digest });
    return digest;
  }

  #redactBeginning(message: string): string {
    const redactor = this.#redactor;
    return message.length > STATEMENT_LENGTH ? redactor.cut(message, STATEMENT_LENGTH, 0) : redactor.text(message);
  }

  #usable(given: string | undefined, message: string, redacted: string) {
    if (given === undefined || given.length > STATEMENT_LENGTH) return undefined;
    let template = this.#templates.get(given);
    if (template === undefined) {
      const read = readTemplate(this.#redactor.text(given));
      template = remember(this.#templates, given, read ? { ...read, digest: digestOf(read.text) } : null);
    }
    // Redacting all of a long message would hold up the call, and the template itself is redacted.
    const shown = message.length > STATEMENT_LENGTH ? message : redacted;
    return template && fits(template, shown) ? template : undefined;
  }
}
