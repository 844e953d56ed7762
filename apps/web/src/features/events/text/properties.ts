import type { JsonObject, JsonValue } from "@logtiller/shared/values";

export interface Property {
  /** A dotted path. */
  key: string;
  /** An object or list only when it is empty. */
  value: JsonValue;
}

/** The leaves of nested properties, at most `most` of them. */
export function flattenProperties(properties: JsonObject, most = Number.POSITIVE_INFINITY): Property[] {
  const leaves: Property[] = [];
  const visit = (parent: object, prefix: string) => {
    for (const [name, value] of Object.entries(parent) as [string, JsonValue][]) {
      if (leaves.length >= most) return;
      if (typeof value === "object" && value && Object.keys(value).length > 0) visit(value, `${prefix}${name}.`);
      else leaves.push({ key: prefix + name, value });
    }
  };
  visit(properties, "");
  return leaves;
}

export function valueText(value: JsonValue): string {
  return typeof value === "string" && value !== "" ? value : JSON.stringify(value);
}
