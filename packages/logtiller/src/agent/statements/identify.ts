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

const CACHED_TEMPLATES = 1000;
const CACHED_MESSAGES = 4096;

type KnownTemplate = Template & { readonly digest: number };

/**
 * Finds the statement of what the application logged, both for a call and for a buffered event. It redacts first, so
 * neither the text nor the id depends on a secret, and muting a guessed id confirms nothing.
 */
export class StatementFinder {
  readonly #redactor: Redactor;
  readonly #templates = new Map<string, KnownTemplate | null>();
  /** Pairs of digests: of a message with its template, and of its statement. So it keeps no message alive. */
  #seen: Float64Array | undefined;

  constructor(redactor: Redactor) {
    this.#redactor = redactor;
  }

  textOf({ message, template, properties = {} }: StatementContent): string {
    if (message === "") return textOfKeys(Object.keys(properties).map((key) => this.#redactor.key(key).shown));
    const redacted = this.#redactBeginning(message);
    const read = this.#read(template);
    // Redacting all of a long message would hold up the call, and the template itself is redacted.
    const shown = message.length > STATEMENT_LENGTH ? message : redacted;
    return read && fits(read, shown) ? read.text : maskWords(redacted);
  }

  /** `digestOf(textOf(content))`, quick for a message that it has seen before. */
  digestOf(content: StatementContent): number {
    const { message, template } = content;
    if (message === "" || message.length > STATEMENT_LENGTH) return digestOf(this.textOf(content));
    this.#seen ??= new Float64Array(2 * CACHED_MESSAGES).fill(-1);
    const seen = this.#seen;
    const read = this.#read(template);
    const key = digestOf(message) + (read?.digest ?? 0);
    const at = 2 * (key & (CACHED_MESSAGES - 1));
    if (seen[at] !== key) {
      const redacted = this.#redactor.text(message);
      seen[at + 1] = read && fits(read, redacted) ? read.digest : digestOf(maskWords(redacted));
      seen[at] = key;
    }
    return seen[at + 1] as number;
  }

  #redactBeginning(message: string): string {
    const redactor = this.#redactor;
    return message.length > STATEMENT_LENGTH ? redactor.cut(message, STATEMENT_LENGTH, 0) : redactor.text(message);
  }

  #read(given: string | undefined): KnownTemplate | null {
    if (given === undefined || given.length > STATEMENT_LENGTH) return null;
    let template = this.#templates.get(given);
    if (template === undefined) {
      const read = readTemplate(this.#redactor.text(given));
      template = read ? { ...read, digest: digestOf(read.text) } : null;
      if (this.#templates.size >= CACHED_TEMPLATES) this.#templates.clear();
      this.#templates.set(given, template);
    }
    return template;
  }
}
