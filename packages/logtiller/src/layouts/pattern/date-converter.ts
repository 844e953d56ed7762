import { compileDateFormat, type Zone } from "../../format/date.ts";
import { FormatError } from "../../format/format-error.ts";

const NAMED_FORMATS = new Map([
  ["ISO8601", "yyyy-MM-dd HH:mm:ss,fff"],
  ["ABSOLUTE", "HH:mm:ss,fff"],
  ["DATE", "dd MMM yyyy HH:mm:ss,fff"],
]);

/** What `%date{option}` prints for a time: nothing, if the format is invalid. */
export function dateConverter(option: string | undefined, zone: Zone): (time: number) => string {
  const format = option ?? "ISO8601";
  try {
    return compileDateFormat(NAMED_FORMATS.get(format.toUpperCase()) ?? format, zone);
  } catch (cause) {
    if (cause instanceof FormatError) return () => "";
    throw cause;
  }
}
