import type { Level } from "@logtiller/shared/levels";
import type { OptionSpecs } from "@logtiller/shared/options";
import { levelMapping, mappingsOption } from "../support/level-mapping.ts";

/** Both in the order of their codes. */
const FACILITIES = [
  ..."Kernel User Mail Daemons Authorization Syslog Printer News Uucp Clock Authorization2 Ftp Ntp Audit Alert Clock2".split(
    " ",
  ),
  ..."Local0 Local1 Local2 Local3 Local4 Local5 Local6 Local7".split(" "),
];
const SEVERITIES = ["Emergency", "Alert", "Critical", "Error", "Warning", "Notice", "Informational", "Debug"];

/** The lowest level value of each severity from Alert to Informational: ALERT, CRITICAL, ERROR, WARN, NOTICE, INFO. */
const SEVERITY_FLOORS = [100_000, 90_000, 70_000, 60_000, 50_000, 40_000];

export interface PriorityOptions {
  readonly facility: string;
  readonly mappings?: readonly { readonly level: Level; readonly severity: string }[];
}

export const PRIORITY_OPTIONS: OptionSpecs = {
  facility: { type: "enum", values: FACILITIES, default: "User", description: "The syslog facility." },
  mappings: mappingsOption("The syslog severity of each level.", {
    severity: { type: "enum", values: SEVERITIES, required: true, description: "Its severity." },
  }),
};

export function priorityOf(facility: string, severity: string): number {
  return FACILITIES.indexOf(facility) * 8 + SEVERITIES.indexOf(severity);
}

/** Gives each level's PRI: the facility's code times eight, plus the severity's. */
export function priorities({ facility, mappings }: PriorityOptions): (level: Level) => number {
  const mappingOf = levelMapping(mappings);
  const usual = ({ value }: Level) => SEVERITIES[1 + SEVERITY_FLOORS.filter((floor) => value < floor).length] as string;
  return (level) => priorityOf(facility, mappingOf(level)?.severity ?? usual(level));
}
