import type { Layout } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";

export interface Parameter {
  readonly parameterName: string;
  readonly dbType?: string;
  readonly size?: number;
  readonly layout: Layout;
}

export interface Statement {
  readonly sql: string;
  /** One for each placeholder, in order. */
  readonly parameters: readonly Parameter[];
}

/** Quoted text, quoted names, comments, `::` casts and `@@` variables are passed over; the group is a parameter's name. */
const TOKEN = /'[^']*'|"[^"]*"|`[^`]*`|--[^\n]*|\/\*[\s\S]*?\*\/|::\w+|@@\w+|[@:?$]([\p{L}_][\p{L}\d_]*)/gu;

const bareName = (name: string) =>
  name
    .trim()
    .replace(/^[@:?$]/, "")
    .toLowerCase();

/** Replaces named parameters by the driver's placeholders. A text without any takes the parameters as they are listed. */
export function prepareStatement(
  commandText: string,
  declared: readonly Parameter[],
  placeholder: (position: number) => string,
): Statement {
  const parameters: Parameter[] = [];
  const sql = commandText.replace(TOKEN, (token, name?: string) => {
    const parameter = name && declared.find(({ parameterName }) => bareName(parameterName) === name.toLowerCase());
    return parameter ? placeholder(parameters.push(parameter)) : token;
  });
  return { sql, parameters: parameters.length > 0 ? parameters : declared };
}

export function prepareCall(
  procedure: string,
  parameters: readonly Parameter[],
  placeholder: (position: number) => string,
): Statement {
  return { sql: `CALL ${procedure}(${parameters.map((_, index) => placeholder(index + 1)).join(", ")})`, parameters };
}

const NUMERIC = /^(s?byte|u?int\d+|single|double)$/i;
const EXACT_NUMERIC = /^(decimal|currency|varnumeric)$/i;

/** One bad value would fail its whole batch, so text is made fit for its column. */
function fitText(text: string, { dbType = "", size = 0 }: Parameter): unknown {
  if (NUMERIC.test(dbType) || EXACT_NUMERIC.test(dbType)) {
    const number = Number(text);
    if (text.trim() === "" || !Number.isFinite(number)) return null;
    return NUMERIC.test(dbType) && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : text;
  }
  if (/^boolean$/i.test(dbType)) return /^(true|false)$/i.test(text) ? text.length === 4 : null;
  const kept = size > 0 && text.length > size ? text.slice(0, size).replace(/[\ud800-\udbff]$/, "") : text;
  return kept.replaceAll("\0", "\ufffd");
}

export function parameterValue(parameter: Parameter, event: LogEvent): unknown {
  const { layout } = parameter;
  const value = layout.formatRaw ? layout.formatRaw(event) : layout.format(event);
  if (value === undefined || value === null) return null;
  if (typeof value === "string") return fitText(value, parameter);
  const isData = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  return isData ? fitText(JSON.stringify(value), parameter) : value;
}
