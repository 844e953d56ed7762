import type { Difference } from "../api/inspect.ts";
import { ALL, findLevel } from "../levels.ts";
import type { Component } from "../protocol/common.ts";
import type { WireOverride } from "../protocol/overrides.ts";
import type { Tree } from "../protocol/tree.ts";
import { effectiveConfiguration } from "./export/effective.ts";
import { toXml } from "./export/xml.ts";
import { planOverrides } from "./layering.ts";
import { labelSettings } from "./settings.ts";

export interface ExportedConfiguration {
  readonly text: string;
  /** The environment variables that stand for secrets, each as `${NAME}` in the text. */
  readonly placeholders: readonly string[];
}

/** Whether the tree's first library is configured by files of this kind. */
export function isExportable({ libraries: [first], readOnly }: Tree): boolean {
  // A read-only agent lists no capabilities, though exporting changes nothing.
  return readOnly ? /^(?:logtiller|log4net)$/.test(first?.name ?? "") : !!first?.capabilities.includes("exportConfig");
}

/** An instance's effective configuration, as a file that `configureFile` loads back to the same tree. */
export function exportConfiguration(tree: Tree, format: "xml" | "json"): ExportedConfiguration {
  const { configuration, placeholders } = effectiveConfiguration(tree);
  return {
    text: format === "xml" ? toXml(configuration) : `${JSON.stringify(configuration, null, 2)}\n`,
    placeholders,
  };
}

function componentText({ type, ...options }: Component): string {
  const given = Object.entries(options).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  return given.length > 0 ? `${type} (${given.join(", ")})` : type;
}

const listText = (items: readonly string[]) => items.join(", ") || "none";

/**
 * What overrides have changed on an instance. One that restates what the application set is no difference.
 * @param overrides Those that the instance has applied, oldest first.
 */
export function configurationDifferences(tree: Tree, overrides: readonly WireOverride[]): Difference[] {
  const differences: Difference[] = [];
  const exportable = isExportable(tree);
  const noter =
    (subject: Pick<Difference, "logger" | "appender">, exported: boolean) =>
    (setting: Difference["setting"], configured: string | null | undefined, effective: string | undefined) => {
      if (effective === undefined || effective === configured) return;
      differences.push({ setting, ...subject, configured: configured ?? null, effective, exported });
    };

  noter({}, exportable)("threshold", tree.configuredThreshold, tree.threshold);
  for (const state of tree.loggers) {
    const { configuredAdditivity = state.additivity, configuredAppenders = state.appenders } = state;
    const note = noter({ logger: state.name }, exportable && state.library === undefined);
    note("level", state.configuredLevel, state.overrideLevel);
    note("additivity", configuredAdditivity ? "on" : "off", state.additivity ? "on" : "off");
    note("appenders", listText(configuredAppenders), listText(state.appenders));
  }
  for (const { name, type, options, library, createdBy, configured, threshold, filters, layout } of tree.appenders) {
    const note = noter({ appender: name }, exportable && library === undefined);
    if (createdBy !== undefined) note("appender", null, componentText({ ...options, type }));
    if (!configured) continue;
    note("threshold", configured.threshold, threshold);
    note("filters", listText(configured.filters.map(componentText)), listText(filters.map(componentText)));
    note("layout", configured.layout && componentText(configured.layout), layout && componentText(layout));
  }

  const levels = tree.libraries.flatMap((library) => library.levels);
  for (const [logger, { extras }] of planOverrides(overrides, (name) => findLevel(name, levels) ?? ALL).loggers) {
    for (const { level, consoleOnly, when, overrideId } of extras.values()) {
      const recorder = overrides.find(({ id }) => id === overrideId)?.flightRecorder;
      const purpose = recorder ? " in the flight recorder" : consoleOnly ? " in Logtiller only" : "";
      const condition = when ? ` where ${when.map(([key, value]) => `${key} is ${value}`).join(" and ")}` : "";
      noter({ logger }, false)("extraLevel", null, level.name + purpose + condition);
    }
  }
  for (const override of overrides.filter(({ keep }) => keep !== undefined)) {
    noter({ logger: override.logger }, false)("statement", null, labelSettings(override).join(", "));
  }
  return differences;
}
