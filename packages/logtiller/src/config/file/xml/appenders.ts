import { FILE_LIMITS } from "../limits.ts";
import type { FileReader } from "../reader.ts";
import type { Element } from "./parse.ts";
import { optionKey, partOf, shortName } from "./values.ts";

export const isAppender = (element: Element): boolean => optionKey(element).toLowerCase() === "appender";

function nestedAppenders(element: Element): Element[] {
  const holdsAppenders = isAppender(element) || ["root", "logger", "category"].includes(element.tag);
  if (!holdsAppenders) return [];
  return element.children.filter(isAppender).flatMap((child) => [child, ...nestedAppenders(child)]);
}

/**
 * Every `<appender>` of a section, with a unique name. One that is declared within a logger or a forwarding appender
 * needs no name, and is then called after its type.
 */
export function namedAppenders(section: Element, reader: FileReader): Map<Element, string> {
  const names = new Map<Element, string>();
  const taken = new Set<string>();
  const add = (element: Element, name: string) => {
    names.set(element, name);
    taken.add(name);
  };

  for (const element of section.children.filter(isAppender)) {
    const written = element.attributes.get("name");
    const name = written && reader.expand("name", written, element.offset);
    if (name === undefined) reader.warn(element.offset, `<${element.name}> has no name, and is ignored.`);
    else if (taken.has(name))
      reader.warn(element.offset, `There is already an appender "${name}"; this one is ignored.`);
    else add(element, name);
  }
  // An element without a type declares nothing, and is read as a misspelt <appender-ref>.
  for (const element of section.children.flatMap(nestedAppenders).filter(({ attributes }) => attributes.has("type"))) {
    if (names.size > FILE_LIMITS.appenders) break;
    const written = element.tag === "param" ? "" : partOf(element, "name");
    const wanted = reader.expand("name", written, element.offset) || shortName(element.attributes.get("type") ?? "");
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted}-${count}`;
    add(element, name);
  }
  return names;
}
