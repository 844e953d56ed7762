import { readJson } from "./json/read.ts";
import { type FileVersions, readSource } from "./read.ts";
import { FileReader, withNativeSeparators } from "./reader.ts";
import { FileError, type SourceText } from "./source.ts";
import { type Element, findElement, parseXml } from "./xml/parse.ts";
import { appSettingsOf, readSection } from "./xml/read.ts";

export interface Document {
  readonly format: "xml" | "json";
  readonly reader: FileReader;
  /** A plain configuration, unchecked, and perhaps with `levels`. */
  readonly content: Record<string, unknown>;
}

function sectionOf(root: Element, source: SourceText): Element {
  const section = findElement(root, "log4net");
  if (!section) throw source.errorAt(root.offset, "There is no <log4net> element.");
  return section;
}

function readXml(source: SourceText, inApplication: boolean, versions: FileVersions): Document {
  const root = parseXml(source);
  let section = sectionOf(root, source);
  let reader = new FileReader(source, inApplication);

  // In a Web.config, the section may only point to a file beside it.
  const pointer = section.attributes.get("configsource")?.trim();
  if (pointer) {
    const { resolve, dirname } = process.getBuiltinModule("node:path");
    const target = readSource(resolve(dirname(source.file), withNativeSeparators("file", pointer)), versions);
    section = sectionOf(parseXml(target), target);
    if (section.attributes.has("configsource"))
      throw target.errorAt(section.offset, "Only one configSource is followed.");
    reader = new FileReader(target, inApplication);
  }
  return { format: "xml", reader, content: readSection(section, { reader, appSettings: appSettingsOf(root) }) };
}

/**
 * Reads a file as XML or JSON, by its first character rather than its name.
 * @throws FileError
 */
export function readDocument(file: string, inApplication: boolean, versions: FileVersions): Document {
  const source = readSource(file, versions);
  const start = source.text.search(/\S/);
  if (start < 0) throw new FileError(file, "The file is empty.");
  const first = source.text.charAt(start);
  if (first === "<") return readXml(source, inApplication, versions);
  if (!"{[/".includes(first)) throw source.errorAt(start, "Expected XML, which begins with <, or JSON, with {.");
  const reader = new FileReader(source, inApplication);
  return { format: "json", reader, content: readJson(reader) };
}
