import type { LoggerName } from "@logtiller/shared/logger-names";
import { hasRendererNamed } from "../../../core/renderers.ts";
import { suggest } from "../../problems.ts";
import { LEFT_OUT, loggerPath } from "../../resolve.ts";
import { FILE_LIMITS } from "../limits.ts";
import type { Reading } from "../reading.ts";
import { readAppender, readReference } from "./components.ts";
import { type Element, findElement } from "./parse.ts";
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
  private readonly appenders = new Map<string, unknown>();
  private readonly loggers = new Map<string, PlainLogger>();
  private readonly levels = new Map<string, string>();
  private root: PlainLogger = { appenders: [] };
  private threshold: string | undefined;
  private readonly reading: Reading;

  constructor(private readonly context: XmlContext) {
    this.reading = context.reading;
  }

  read(section: Element): Record<string, unknown> {
    const { reading } = this;
    reading.mark([], section.offset);
    checkAttributes(section, SECTION_ATTRIBUTES, reading);
    const threshold = reading.expand("threshold", section.attributes.get("threshold") ?? "", section.offset);
    if (threshold !== "" && threshold !== "null") this.threshold = threshold;

    // Appenders come first, since a logger may refer to one below it.
    const isAppender = (child: Element) => child.tag === "appender";
    for (const child of section.children.filter(isAppender)) this.readAppender(child);
    for (const child of section.children) if (!isAppender(child)) this.readSetting(child);
    return {
      levels: Object.fromEntries(this.levels),
      appenders: Object.fromEntries(this.appenders),
      root: this.root,
      loggers: Object.fromEntries(this.loggers),
      threshold: this.threshold,
    };
  }

  private nameOf(element: Element): string | undefined {
    const name = element.attributes.get("name");
    if (name !== undefined) return this.reading.expand("name", name, element.offset);
    return this.reading.warn(element.offset, `<${element.name}> has no name, and is ignored.`);
  }

  private readAppender(element: Element): void {
    const name = this.nameOf(element);
    if (name === undefined || this.appenders.size > FILE_LIMITS.appenders) return;
    if (this.appenders.has(name)) {
      this.reading.warn(element.offset, `There is already an appender "${name}"; this one is ignored.`);
      return;
    }
    this.reading.mark(["appenders", name], element.offset);
    this.appenders.set(name, readAppender(element, ["appenders", name], this.context) ?? LEFT_OUT);
  }

  private readSetting(element: Element): void {
    const { reading } = this;
    const key = optionKey(element);
    switch (key.toLowerCase()) {
      case "root":
        checkAttributes(element, ["name", "additivity"], reading);
        this.root = this.readLogger(element, null, this.root);
        // It has no parent, so its additivity means nothing.
        delete this.root.additivity;
        break;
      case "logger":
      case "category": {
        checkAttributes(element, ["name", "additivity"], reading);
        const name = this.nameOf(element);
        if (name !== undefined) this.loggers.set(name, this.readLogger(element, name, this.loggers.get(name)));
        break;
      }
      case "level": {
        const name = partOf(element, "name");
        if (name === "") reading.warn(element.offset, "A level's definition needs a name. Is this meant for <root>?");
        else this.levels.set(name, partOf(element, "value"));
        reading.mark(["levels", name], element.offset);
        break;
      }
      case "threshold":
        reading.mark(["threshold"], element.offset);
        this.threshold = readText(element, key, this.context);
        break;
      case "renderer": {
        const rendered = shortName(partOf(element, "renderedclass"));
        if (hasRendererNamed(rendered)) break;
        const advice = `Call registerRenderer(${rendered || "…"}, …) before configureFile().`;
        reading.warn(element.offset, `A file cannot load the class of a renderer. ${advice}`);
        break;
      }
      default:
        reading.warn(element.offset, `<${key}> is not known, and is ignored.${suggest(key, SECTION_CHILDREN)}`);
    }
  }

  /** As in log4net, a second element for a logger replaces its appenders, and its level only if it gives one. */
  private readLogger(element: Element, loggerName: LoggerName, earlier?: PlainLogger): PlainLogger {
    const { reading, context } = this;
    const path = loggerPath(loggerName);
    reading.mark(path, element.offset);
    const additivity = reading.expand("additivity", element.attributes.get("additivity") ?? "", element.offset);
    const logger: PlainLogger = { level: earlier?.level, additivity: additivity || undefined, appenders: [] };
    for (const child of element.children) {
      const key = optionKey(child).toLowerCase();
      if (key === "level" || key === "priority") {
        const level = readText(child, key, context);
        logger.level = /^(inherited|null)$/i.test(level ?? "") ? undefined : level;
        reading.mark([...path, "level"], child.offset);
      } else if (key === "additivity") {
        logger.additivity = readText(child, key, context);
        reading.mark([...path, "additivity"], child.offset);
      } else if (key === "appender-ref") {
        const name = readReference(child, context);
        reading.mark([...path, "appenders", logger.appenders.length], child.offset);
        if (name === undefined) reading.bereft.add(loggerName);
        else logger.appenders.push(name);
      } else {
        const advice = suggest(key, ["level", "additivity", "appender-ref"]);
        reading.warn(child.offset, `<${child.name}> does not belong in <${element.name}>, and is ignored.${advice}`);
        if (key.startsWith("app")) reading.bereft.add(loggerName);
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
export function readSection(section: Element, context: XmlContext): Record<string, unknown> {
  return new SectionReader(context).read(section);
}
