import { readJson } from "./json/read.ts";
import { type FileVersions, readSource } from "./read.ts";
import { Reading, withNativeSeparators } from "./reading.ts";
import { FileError, type Source } from "./source.ts";
import { type Element, findElement, parseXml } from "./xml/parse.ts";
import { appSettingsOf, readSection } from "./xml/read.ts";

export interface Document {
  readonly format: "xml" | "json";
  readonly reading: Reading;
  /** A plain configuration, unchecked, and perhaps with `levels`. */
  readonly content: Record<string, unknown>;
}

function sectionOf(root: Element, source: Source): Element {
  const section = findElement(root, "log4net");
  if (!section) throw source.errorAt(root.offset, "There is no <log4net> element.");
  return section;
}

function readXml(source: Source, inApplication: boolean, versions: FileVersions): Document {
  const root = parseXml(source);
  let section = sectionOf(root, source);
  let reading = new Reading(source, inApplication);

  // In a Web.config, the section may only point to a file beside it.
  const pointer = section.attributes.get("configsource")?.trim();
  if (pointer) {
    const { resolve, dirname } = process.getBuiltinModule("node:path");
    const target = readSource(resolve(dirname(source.file), withNativeSeparators("file", pointer)), versions);
    section = sectionOf(parseXml(target), target);
    if (section.attributes.has("configsource"))
      throw target.errorAt(section.offset, "Only one configSource is followed.");
    reading = new Reading(target, inApplication);
  }
  return { format: "xml", reading, content: readSection(section, { reading, appSettings: appSettingsOf(root) }) };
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
  const reading = new Reading(source, inApplication);
  return { format: "json", reading, content: readJson(reading) };
}
