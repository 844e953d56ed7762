import type { LoggerName } from "@logtiller/shared/logger-names";
import { hasRendererNamed } from "../../../core/renderers.ts";
import { suggest } from "../../problems.ts";
import { LEFT_OUT, loggerPath } from "../../resolve.ts";
import { FILE_LIMITS } from "../limits.ts";
import type { FileReader } from "../reader.ts";
import { isAppender, namedAppenders } from "./appenders.ts";
import { readAppender, readReference } from "./components.ts";
import { type Element, findElement } from "./parse.ts";
import type { PatternStringContext } from "./pattern-string.ts";
import { checkAttributes, optionKey, partOf, readText, shortName, type XmlContext } from "./values.ts";

const SECTION_CHILDREN = ["appender", "logger", "root", "level", "renderer", "threshold"];
const SECTION_ATTRIBUTES = ["threshold", "debug", "emitdebug", "configdebug", "update"];

interface PlainLogger {
  level?: string;
  additivity?: string;
  appenders: string[];
}

/** Reads one `<log4net>` element into a plain configuration. */
class SectionReader {
  readonly #appenders = new Map<string, unknown>();
  readonly #loggers = new Map<string, PlainLogger>();
  readonly #levels = new Map<string, string>();
  #root: PlainLogger = { appenders: [] };
  #threshold: string | undefined;
  readonly #reader: FileReader;
  readonly #context: XmlContext;

  constructor(context: XmlContext) {
    this.#context = context;
    this.#reader = context.reader;
  }

  read(section: Element): Record<string, unknown> {
    const reader = this.#reader;
    reader.mark([], section.offset);
    checkAttributes(section, SECTION_ATTRIBUTES, reader);
    const threshold = reader.expand("threshold", section.attributes.get("threshold") ?? "", section.offset);
    if (threshold !== "" && threshold !== "null") this.#threshold = threshold;

    // Appenders come first, since a logger may refer to one below it.
    for (const [element, name] of this.#context.appenderNames) this.#readAppender(element, name);
    for (const child of section.children) if (!isAppender(child)) this.#readSetting(child);
    return {
      levels: Object.fromEntries(this.#levels),
      appenders: Object.fromEntries(this.#appenders),
      root: this.#root,
      loggers: Object.fromEntries(this.#loggers),
      threshold: this.#threshold,
    };
  }

  #nameOf(element: Element): string | undefined {
    const name = element.attributes.get("name");
    if (name !== undefined) return this.#reader.expand("name", name, element.offset);
    return this.#reader.warn(element.offset, `<${element.name}> has no name, and is ignored.`);
  }

  #readAppender(element: Element, name: string): void {
    if (this.#appenders.size > FILE_LIMITS.appenders) return;
    this.#reader.mark(["appenders", name], element.offset);
    this.#appenders.set(name, readAppender(element, ["appenders", name], this.#context) ?? LEFT_OUT);
  }

  #readSetting(element: Element): void {
    const reader = this.#reader;
    const key = optionKey(element);
    switch (key.toLowerCase()) {
      case "root":
        checkAttributes(element, ["name", "additivity"], reader);
        this.#root = this.#readLogger(element, null, this.#root);
        // It has no parent, so its additivity means nothing.
        delete this.#root.additivity;
        break;
      case "logger":
      case "category": {
        checkAttributes(element, ["name", "additivity"], reader);
        const name = this.#nameOf(element);
        if (name !== undefined) this.#loggers.set(name, this.#readLogger(element, name, this.#loggers.get(name)));
        break;
      }
      case "level": {
        const name = partOf(element, "name");
        if (name === "") reader.warn(element.offset, "A level's definition needs a name. Is this meant for <root>?");
        else this.#levels.set(name, partOf(element, "value"));
        reader.mark(["levels", name], element.offset);
        break;
      }
      case "threshold":
        reader.mark(["threshold"], element.offset);
        this.#threshold = readText(element, key, this.#context);
        break;
      case "renderer": {
        const rendered = shortName(partOf(element, "renderedclass"));
        if (hasRendererNamed(rendered)) break;
        const advice = `Call registerRenderer(${rendered || "…"}, …) before configureFile().`;
        reader.warn(element.offset, `A file cannot load the class of a renderer. ${advice}`);
        break;
      }
      default:
        reader.warn(element.offset, `<${key}> is not known, and is ignored.${suggest(key, SECTION_CHILDREN)}`);
    }
  }

  /** As in log4net, a second element for a logger replaces its appenders, and its level only if it gives one. */
  #readLogger(element: Element, loggerName: LoggerName, earlier?: PlainLogger): PlainLogger {
    const reader = this.#reader;
    const context = this.#context;
    const path = loggerPath(loggerName);
    reader.mark(path, element.offset);
    const additivity = reader.expand("additivity", element.attributes.get("additivity") ?? "", element.offset);
    const logger: PlainLogger = { level: earlier?.level, additivity: additivity || undefined, appenders: [] };
    for (const child of element.children) {
      const key = optionKey(child).toLowerCase();
      if (key === "level" || key === "priority") {
        const level = readText(child, key, context);
        logger.level = /^(inherited|null)$/i.test(level ?? "") ? undefined : level;
        reader.mark([...path, "level"], child.offset);
      } else if (key === "additivity") {
        logger.additivity = readText(child, key, context);
        reader.mark([...path, "additivity"], child.offset);
      } else if (key === "appender-ref" || context.appenderNames.has(child)) {
        const name = readReference(child, context);
        reader.mark([...path, "appenders", logger.appenders.length], child.offset);
        if (name === undefined) reader.missingAnAppender.add(loggerName);
        else logger.appenders.push(name);
      } else {
        const advice = suggest(key, ["level", "additivity", "appender-ref"]);
        reader.warn(child.offset, `<${child.name}> does not belong in <${element.name}>, and is ignored.${advice}`);
        if (key.startsWith("app")) reader.missingAnAppender.add(loggerName);
      }
    }
    return logger;
  }
}

/** The `<add key value>` entries under a document's `<appSettings>`, by lower-case key. */
export function appSettingsOf(document: Element): Map<string, string> {
  const entries = findElement(document, "appsettings")?.children ?? [];
  return new Map(
    entries.map(({ attributes }) => [attributes.get("key")?.toLowerCase() ?? "", attributes.get("value") ?? ""]),
  );
}

/** A `<log4net>` element as a plain configuration, in which an unusable appender is `LEFT_OUT`. */
export function readSection(section: Element, context: PatternStringContext): Record<string, unknown> {
  return new SectionReader({ ...context, appenderNames: namedAppenders(section, context.reader) }).read(section);
}
