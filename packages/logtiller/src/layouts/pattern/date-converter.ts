import { compileDateFormat, type Zone } from "../../format/date.ts";
import { FormatError } from "../../format/format-error.ts";

const NAMED_FORMATS = new Map([
  ["ISO8601", "yyyy-MM-dd HH:mm:ss,fff"],
  ["ABSOLUTE", "HH:mm:ss,fff"],
  ["DATE", "dd MMM yyyy HH:mm:ss,fff"],
]);

/** The .NET date format that `%date{option}` stands for. */
export const dateFormatOf = (option = "ISO8601"): string => NAMED_FORMATS.get(option.toUpperCase()) ?? option;

/** What `%date{option}` prints for a time: nothing, if the format is invalid. */
export function dateConverter(option: string | undefined, zone: Zone): (time: number) => string {
  try {
    return compileDateFormat(dateFormatOf(option), zone);
  } catch (cause) {
    if (cause instanceof FormatError) return () => "";
    throw cause;
  }
}
