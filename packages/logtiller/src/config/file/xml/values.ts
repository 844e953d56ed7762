import { suggest } from "../../problems.ts";
import { type FileReader, keepsSpaces, withNativeSeparators } from "../reader.ts";
import type { Element } from "./parse.ts";
import { expandPatternString, type PatternStringContext } from "./pattern-string.ts";

export interface XmlContext extends PatternStringContext {
  readonly appenderNames: ReadonlyMap<Element, string>;
}

/** The option that an element sets: `<file …>` and `<param name="File" …>` are the same. */
export function optionKey(element: Element): string {
  return element.tag === "param" ? (element.attributes.get("name")?.trim() ?? element.name) : element.name;
}

export function childrenNamed(element: Element, lowerCaseKey: string): Element[] {
  return element.children.filter((child) => optionKey(child).toLowerCase() === lowerCaseKey);
}

/** A .NET type name without its assembly. */
export const withoutAssembly = (type: string): string => type.replace(/,.*/s, "").trim();

/** `MinimalLock`, from `log4net.Appender.FileAppender+MinimalLock, log4net`. */
export const shortName = (type: string): string => withoutAssembly(type).split(/[.+]/).at(-1) ?? "";

/** The `value` attribute or the element's text, as written, but for the indentation around text on its own line. */
export function writtenValue({ attributes, text }: Element): string | undefined {
  const indented = /^[ \t]*\n[ \t]/.test(text);
  return attributes.get("value") ?? (text.trim() === "" ? undefined : indented ? text.trim() : text);
}

/** A part given as either `<converter name="x">` or `<converter><name value="x"/>`. */
export function partOf(element: Element, key: string): string {
  const child = childrenNamed(element, key).at(-1);
  return ((child ? writtenValue(child) : element.attributes.get(key)) ?? "").trim();
}

/** log4net ignores attributes that it does not know, which hides a misspelt `additivity`. */
export function checkAttributes(element: Element, known: readonly string[], reader: FileReader): void {
  for (const name of element.attributes.keys()) {
    if (known.includes(name)) continue;
    const advice = known.length > 0 ? suggest(name, known) : "";
    reader.warn(element.offset, `<${element.name}> has no attribute "${name}".${advice}`);
  }
}

/** An option's text, with variables and any PatternString expanded. `undefined`, and a warning, if it has none. */
export function readText(element: Element, option: string, context: XmlContext, patternString = false) {
  const { reader } = context;
  const { offset } = element;
  const type = shortName(element.attributes.get("type") ?? "");
  const holder = childrenNamed(element, "conversionpattern").at(-1) ?? element;
  const written = writtenValue(holder);
  if (written === undefined) {
    // The type is the value in <lockingModel type="…+MinimalLock"/> and <encoding type="System.Text.UTF8Encoding"/>.
    if (type !== "" && !/^(PatternString|String)$/i.test(type)) return type.replace(/(?<=.)Encoding$/, "");
    if (keepsSpaces(option) && element.attributes.size === 0) return "";
    return reader.warn(offset, `<${optionKey(element)}> has no value. Write value="…".`);
  }

  let text = reader.expand(option, written, holder.offset);
  if (patternString || type.toLowerCase() === "patternstring") {
    const converters = childrenNamed(element, "converter").map((converter) => ({
      name: partOf(converter, "name"),
      type: partOf(converter, "type"),
      offset: converter.offset,
    }));
    const named = converters.filter(({ name }) => name !== "");
    text = expandPatternString(text, named, context, holder.offset);
  }
  return withNativeSeparators(option, text);
}
