import type { OptionSpecs } from "@logtiller/shared/options";
import { errorText, type JsonObject, type JsonValue } from "@logtiller/shared/values";
import type { Layout, LayoutType } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";
import { compileDateFormat } from "../../format/date.ts";
import { valueText } from "../../format/value-text.ts";
import { HEADER_AND_FOOTER_OPTIONS, type HeaderAndFooter } from "../header-footer.ts";
import { domainOf, HOST_NAME_PROPERTY, propertyOf, threadOf, userNameOf } from "../origin.ts";
import { UNKNOWN_PLACE } from "../pattern/converters.ts";
import { XmlWriter } from "./writer.ts";

interface CommonOptions extends HeaderAndFooter {
  readonly locationInfo: boolean;
  readonly invalidCharReplacement: string;
}

interface XmlOptions extends CommonOptions {
  readonly prefix: string;
  readonly base64EncodeMessage: boolean;
  readonly base64EncodeProperties: boolean;
}

const COMMON_OPTIONS: OptionSpecs = {
  locationInfo: { type: "boolean", default: false, description: "Adds the caller's place, which is slow to find." },
  invalidCharReplacement: { type: "string", default: "?", description: "Stands for what XML cannot hold." },
  ...HEADER_AND_FOOTER_OPTIONS,
};

const base64 = (text: string) => Buffer.from(text).toString("base64");
const unchanged = (text: string) => text;

/** The event's properties, then those of `implied` that it lacks and that are not empty. */
function withImplied({ properties }: LogEvent, implied: Readonly<Record<string, JsonValue | undefined>>): JsonObject {
  const added = Object.entries(implied).filter(([key, value]) => value && (properties[key] ?? null) === null);
  return { ...properties, ...(Object.fromEntries(added) as JsonObject) };
}

function propertiesElement(xml: XmlWriter, properties: JsonObject, encode = unchanged): string {
  const entries = Object.entries(properties);
  const data = entries.map(([name, value]) => xml.element("data", { name, value: encode(valueText(value)) }));
  return data.length > 0 ? xml.element("properties", {}, data.join("")) : "";
}

/** The error and the caller's place, with which both schemas end. */
function closingElements(xml: XmlWriter, errorElement: string, event: LogEvent, options: CommonOptions): string {
  const error = event.error ? xml.text(errorElement, errorText(event.error)) : "";
  if (!options.locationInfo) return error;
  const { className = UNKNOWN_PLACE, method = UNKNOWN_PLACE, file = UNKNOWN_PLACE, line } = event.location ?? {};
  return error + xml.element("locationInfo", { class: className, method, file, line: String(line ?? UNKNOWN_PLACE) });
}

function toLayout({ header, footer, locationInfo }: CommonOptions, element: (event: LogEvent) => string): Layout {
  return { header, footer, needsLocation: locationInfo, rendersError: true, format: (event) => `${element(event)}\n` };
}

export const xmlLayout: LayoutType<XmlOptions> = {
  type: "Xml",
  description: "One XML element an event, in log4net's schema.",
  options: {
    prefix: { type: "string", default: "log4net" },
    base64EncodeMessage: { type: "boolean", default: false },
    base64EncodeProperties: { type: "boolean", default: false },
    ...COMMON_OPTIONS,
  },
  create(options) {
    const xml = new XmlWriter(options.prefix, options.invalidCharReplacement);
    const timestamp = compileDateFormat("yyyy-MM-ddTHH:mm:ss.FFFK", "local");
    return toLayout(options, (event) => {
      const attributes = {
        logger: event.logger,
        timestamp: timestamp(event.time),
        level: event.level.name,
        thread: threadOf(event),
        domain: domainOf(event) || undefined,
        identity: event.identity || undefined,
        username: userNameOf(event) || undefined,
      };
      const properties = withImplied(event, { [HOST_NAME_PROPERTY]: propertyOf(event, HOST_NAME_PROPERTY) });
      const content =
        xml.text("message", options.base64EncodeMessage ? base64(event.message) : event.message) +
        propertiesElement(xml, properties, options.base64EncodeProperties ? base64 : unchanged) +
        closingElements(xml, "exception", event, options);
      return xml.root("event", options.prefix, attributes, content);
    });
  },
};

export const log4jLayout: LayoutType<CommonOptions> = {
  type: "XmlSchemaLog4j",
  aliases: ["XmlLayoutSchemaLog4j"],
  description: "One XML element an event, in log4j 1.2's schema, which many log viewers read.",
  options: { ...COMMON_OPTIONS, version: { type: "enum", values: ["1.2"] } },
  create(options) {
    const xml = new XmlWriter("log4j", options.invalidCharReplacement);
    return toLayout(options, (event) => {
      const { logger, time, level, message } = event;
      const host = propertyOf(event, HOST_NAME_PROPERTY);
      const properties = withImplied(event, {
        [HOST_NAME_PROPERTY]: host,
        log4jmachinename: host,
        log4japp: domainOf(event),
        "log4net:Identity": event.identity,
        "log4net:UserName": userNameOf(event),
      });
      const nested = valueText(properties.NDC ?? "");
      const content =
        xml.text("message", message) +
        (nested && xml.text("NDC", nested)) +
        propertiesElement(xml, properties) +
        closingElements(xml, "throwable", event, options);
      const attributes = { logger, timestamp: String(time), level: level.name, thread: threadOf(event) };
      // This is the namespace that log4net declares for the prefix.
      return xml.root("event", "log4net", attributes, content);
    });
  },
};
