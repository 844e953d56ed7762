import type { Layout, LayoutType } from "../core/components.ts";
import { compileDateFormat, type Zone } from "../format/date.ts";
import { valueText } from "../format/value-text.ts";
import { propertyOf } from "./origin.ts";

/** A `Date` has no zone, so the two time stamps differ only as text. */
function timeStamp(zone: Zone): Layout {
  const text = compileDateFormat("yyyy-MM-ddTHH:mm:ss.fffK", zone);
  return { format: ({ time }) => text(time), formatRaw: ({ time }) => new Date(time) };
}

export const rawTimeStampLayout: LayoutType = {
  type: "RawTimeStamp",
  description: "The event's time, for a database parameter. As text, ISO 8601 with the local offset.",
  create: () => timeStamp("local"),
};

export const rawUtcTimeStampLayout: LayoutType = {
  type: "RawUtcTimeStamp",
  description: "The event's time, for a database parameter. As text, ISO 8601 in UTC.",
  create: () => timeStamp("utc"),
};

export const rawPropertyLayout: LayoutType<{ key: string }> = {
  type: "RawProperty",
  description: "One property's value, for a database parameter; null where it is missing.",
  options: { key: { type: "string", required: true } },
  create: ({ key }) => ({
    format: (event) => valueText(propertyOf(event, key)),
    formatRaw(event) {
      const value = propertyOf(event, key) ?? null;
      return typeof value === "object" && value !== null ? JSON.stringify(value) : value;
    },
  }),
};
