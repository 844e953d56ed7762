import type { Component } from "@logtiller/shared/protocol/common";

export const describeValue = (value: unknown) => (typeof value === "string" ? value : JSON.stringify(value));

/** Such as "LevelRange levelMin=WARN". A layout's pattern speaks for itself. */
export function describeComponent({ type, conversionPattern, ...options }: Component): string {
  const pairs = Object.entries(options).map(([name, value]) => `${name}=${describeValue(value)}`);
  return [type, conversionPattern, ...pairs].filter(Boolean).join(" ");
}

/** "maxSizeRollBackups" becomes "Max size roll backups". */
export function optionLabel(name: string): string {
  const words = name.replace(/([a-z\d])([A-Z])/g, "$1 $2").toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
