/** Whatever XML 1.0 cannot hold, half a surrogate pair included. */
const INVALID = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const ENTITIES: Readonly<Record<string, string>> = {
  "<": "&lt;",
  ">": "&gt;",
  "&": "&amp;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
};
const CDATA_END = "]]>";
const MAX_REPLACEMENT = 20;

const entity = (character: string) => ENTITIES[character] ?? character;

function occurrences(text: string, wanted: string): number {
  let count = 0;
  for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) count++;
  return count;
}

function cdata(text: string): string {
  if (text.endsWith(CDATA_END)) return `${section(text.slice(0, -CDATA_END.length))}]]&gt;`;
  return section(text);
}

const section = (text: string) => `<![CDATA[${text.replaceAll(CDATA_END, "]]>]]<![CDATA[>")}]]>`;

/** Writes well-formed elements, whatever the text. */
export class XmlWriter {
  readonly #prefix: string;
  readonly #replacement: string;

  /** @throws RangeError if the prefix or the replacement would itself break the XML. */
  constructor(prefix: string, replacement: string) {
    this.#replacement = replacement;
    if (!/^([\p{L}_][\p{L}\d_.-]{0,99})?$/u.test(prefix)) throw new RangeError("The prefix is not an XML name.");
    if (replacement.length > MAX_REPLACEMENT || replacement.search(INVALID) >= 0) {
      throw new RangeError(`invalidCharReplacement takes up to ${MAX_REPLACEMENT} characters that are valid in XML.`);
    }
    this.#prefix = prefix && `${prefix}:`;
  }

  /** `content` is XML already. An attribute that is `undefined` is left out. */
  element(name: string, attributes: Readonly<Record<string, string | undefined>>, content = ""): string {
    let opening = `<${this.#prefix}${name}`;
    for (const [key, value] of Object.entries(attributes)) {
      if (value !== undefined) opening += ` ${key}="${this.#mask(value).replace(/[<>&"\t\n\r]/g, entity)}"`;
    }
    return content === "" ? `${opening} />` : `${opening}>${content}</${this.#prefix}${name}>`;
  }

  /** An outermost element, which declares the prefix so that it can be parsed alone. */
  root(name: string, namespace: string, attributes: Readonly<Record<string, string | undefined>>, content: string) {
    const prefix = this.#prefix.slice(0, -1);
    // The prefix "xml" is always declared, and may not be declared again.
    const declared = prefix === "" || prefix === "xml" ? attributes : { ...attributes, [`xmlns:${prefix}`]: namespace };
    return this.element(name, declared, content);
  }

  /** An element of text, as CDATA where that is shorter than escaping. */
  text(name: string, raw: string): string {
    const text = this.#mask(raw);
    const escaping = 3 * (occurrences(text, "<") + occurrences(text, ">")) + 4 * occurrences(text, "&");
    const wrapping = 12 * (1 + occurrences(text, CDATA_END));
    return this.element(name, {}, escaping > wrapping ? cdata(text) : text.replace(/[<>&]/g, entity));
  }

  #mask(text: string): string {
    return text.replace(INVALID, () => this.#replacement);
  }
}
