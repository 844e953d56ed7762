import { isDeepStrictEqual } from "node:util";
import type { Component } from "@logtiller/shared/protocol/common";
import type { AppenderPlan, Overridden, Plan } from "@logtiller/shared/rules/layering";
import { Checker } from "../../config/checker.ts";
import { refuseProblems } from "../../config/problems.ts";
import type { Tuning } from "../../core/appender-slot.ts";
import type { Filter, Layout, Reach } from "../../core/components.ts";
import {
  type AppenderDefinition,
  type ComponentDefinition,
  createComponent,
  createNested,
} from "../../core/definitions.ts";
import { describeCause } from "../../core/faults.ts";
import { buildAppender, type InstalledAppender } from "../../core/install.ts";
import type { Repository } from "../../core/repository.ts";
import { realLocation } from "../control/reach.ts";
import { OverrideRefused, type PreparedPlan, type SourceHost } from "../source.ts";
import { censorAppender, censoredFilter, censoredLayout } from "./censored.ts";

export const NOT_CREATABLE = "Only the application can create this type of appender.";

const MAX_MEMORY_MIB = 64;

/** Runs `make` on values from the console, and refuses their override if it notes a problem or throws. */
function onBehalfOf<Value, Made>(setting: Overridden<Value>, make: (value: Value, checker: Checker) => Made): Made {
  try {
    return make(setting.value, new Checker(true));
  } catch (cause) {
    throw new OverrideRefused(setting.overrideId, describeCause(cause));
  }
}

/** @throws ConfigurationError */
export function remoteLayout(layout: Component, checker = new Checker(true)): Layout {
  const definition = checker.component("layout", layout, ["layout"]);
  refuseProblems(checker.problems);
  return createComponent(definition as ComponentDefinition) as Layout;
}

function remoteFilters(filters: readonly Component[], checker: Checker): Filter[] {
  const definitions = checker.filters(filters, ["filters"]);
  refuseProblems(checker.problems);
  return definitions.map((definition) => createComponent(definition) as Filter);
}

function tuningFor(
  name: string,
  plan: AppenderPlan,
  appender: InstalledAppender | undefined,
  host: SourceHost,
): Partial<Tuning> {
  const { threshold, filters, layout } = plan;
  if (layout && appender?.definition.type.usesLayout === false) {
    throw new OverrideRefused(layout.overrideId, `The appender "${name}" has no layout.`);
  }
  return {
    ...(threshold && { threshold: threshold.value }),
    ...(filters && { filters: onBehalfOf(filters, remoteFilters).map((each) => censoredFilter(each, host)) }),
    ...(layout && { layout: censoredLayout(onBehalfOf(layout, remoteLayout), host) }),
  };
}

function reachOf({ type, options }: AppenderDefinition): Reach {
  return type.reach?.(createNested(options, type.options)) ?? {};
}

/** A second writer could truncate, roll or forge one of the application's files, or its backups. */
function sharedFile(definition: AppenderDefinition, repository: Repository): string | undefined {
  const wanted = reachOf(definition).files?.map(realLocation) ?? [];
  if (wanted.length === 0) return undefined;
  for (const [name, own] of repository.appenders) {
    const taken = reachOf(own.definition).files?.map(realLocation) ?? [];
    if (wanted.some((file) => taken.some((other) => file.startsWith(other) || other.startsWith(file)))) {
      return `The application's appender "${name}" writes to that file, or to one whose name begins alike. Choose another name.`;
    }
  }
  return undefined;
}

function createAppender(name: string, config: Component, checker: Checker, repository: Repository, host: SourceHost) {
  if (repository.appenders.has(name)) throw new Error(`The application already has an appender "${name}".`);
  const definition = checker.appender(config, [name]);
  refuseProblems(checker.problems);
  if (!definition?.type.reach) throw new Error(NOT_CREATABLE);
  if (Number(definition.options.maxBytes) > MAX_MEMORY_MIB * 1024 ** 2) {
    throw new Error(`The console may give an appender at most ${MAX_MEMORY_MIB} MiB of the application's memory.`);
  }
  const missing = definition.appenders.find((target) => !repository.appenders.has(target));
  if (missing !== undefined) throw new Error(`The application has no appender "${missing}" to forward to.`);

  const refusal = host.refuseReach(reachOf(definition)) ?? sharedFile(definition, repository);
  if (refusal !== undefined) throw new Error(refusal);

  const built = buildAppender(name, definition);
  const filters = built.tuning.filters.map((filter) => censoredFilter(filter, host));
  const installed = { ...built, tuning: { ...built.tuning, filters } };
  censorAppender(installed.slot.appender, host);
  try {
    installed.slot.appender.open?.();
  } catch (cause) {
    void installed.slot.close();
    throw cause;
  }
  return installed;
}

/** Creates everything that a plan needs, so that applying it cannot fail. Appenders that it already created keep running. */
export function prepareOverlay(plan: Plan, repository: Repository, host: SourceHost): PreparedPlan {
  const created = new Map<string, InstalledAppender>();
  const fresh: InstalledAppender[] = [];
  const tunings = new Map<string, Partial<Tuning>>();
  const abort = () => {
    for (const { slot } of fresh) void slot.close();
  };

  try {
    for (const [name, appenderPlan] of plan.appenders) {
      const { create } = appenderPlan;
      if (create) {
        const running = repository.appenders.has(name) ? undefined : repository.overlay.created.get(name);
        const unchanged = isDeepStrictEqual(repository.overlay.plan.appenders.get(name)?.create?.value, create.value);
        const installed =
          running && unchanged
            ? running
            : onBehalfOf(create, (config, checker) => createAppender(name, config, checker, repository, host));
        if (installed !== running) fresh.push(installed);
        created.set(name, installed);
      }
      tunings.set(name, tuningFor(name, appenderPlan, created.get(name) ?? repository.appenders.get(name), host));
    }
  } catch (refusal) {
    abort();
    throw refusal;
  }
  return { commit: () => repository.setOverlay({ plan, created, tunings }), abort };
}
