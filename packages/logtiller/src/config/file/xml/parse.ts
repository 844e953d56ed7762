import type * as ParseXml from "@rgrove/parse-xml";
import { FILE_LIMITS } from "../limits.ts";
import { FileError, type SourceText } from "../source.ts";

export interface Element {
  /** As written, without a namespace prefix. */
  readonly name: string;
  /** The name in lower case. */
  readonly tag: string;
  /** By lower-case name, without those of other namespaces. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly Element[];
  readonly text: string;
  readonly offset: number;
}

const TOO_DEEP = `Elements nest more than ${FILE_LIMITS.depth} deep.`;

/** `require` here is resolved by the build, which puts the parser in a function that runs at this first call. */
const loadParser = (): typeof ParseXml => require("@rgrove/parse-xml");

function toElement(node: ParseXml.XmlElement, source: SourceText, depth: number): Element {
  if (depth > FILE_LIMITS.depth) throw source.errorAt(node.start, TOO_DEEP);
  const { XmlElement, XmlText } = loadParser();
  const name = node.name.slice(node.name.indexOf(":") + 1);
  const attributes = Object.entries(node.attributes).filter(([key]) => key !== "xmlns" && !key.includes(":"));
  return {
    name,
    tag: name.toLowerCase(),
    attributes: new Map(attributes.map(([key, value]) => [key.toLowerCase(), value])),
    children: node.children.flatMap((child) =>
      child instanceof XmlElement ? toElement(child, source, depth + 1) : [],
    ),
    text: node.children.map((child) => (child instanceof XmlText ? child.text : "")).join(""),
    offset: node.start,
  };
}

/**
 * The document's root element. A DOCTYPE is skipped: its entities are neither fetched nor expanded.
 * @throws FileError
 */
export function parseXml(source: SourceText): Element {
  const { parseXml: parse, XmlError } = loadParser();
  // The declaration has served for decoding. Blanked, it may follow the spaces that pasting leaves.
  const text = source.text.replace(/^\s*<\?xml\s[^<>]*\?>/i, (declaration) => declaration.replace(/./g, " "));
  let root: ParseXml.XmlElement | null;
  try {
    root = parse(text, { includeOffsets: true }).root;
  } catch (cause) {
    // The parser recurses, so thousands of levels exhaust the stack before they can be counted.
    if (cause instanceof RangeError) throw new FileError(source.file, TOO_DEEP);
    if (!(cause instanceof XmlError)) throw cause;
    const reason = cause.message.replace(/ \(line \d+, column \d+\)\n.*/s, "").slice(0, 200);
    const note = reason.startsWith("Named entity") ? " Entities from a DOCTYPE are not read." : "";
    // Its position counts code points.
    const offset = Array.from(text).slice(0, cause.pos).join("").length;
    throw source.errorAt(offset, `The XML is malformed. ${reason}.${note}`);
  }
  return toElement(root as ParseXml.XmlElement, source, 1);
}

/** The first element of this lower-case name, at any depth. */
export function findElement(element: Element, tag: string): Element | undefined {
  if (element.tag === tag) return element;
  for (const child of element.children) {
    const found = findElement(child, tag);
    if (found) return found;
  }
  return undefined;
}
