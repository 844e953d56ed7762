import type { ApiAppender, ApiLogger, LoggerList } from "@logtiller/shared/api/loggers";
import { findLevel } from "@logtiller/shared/levels";
import type { Catalog } from "@logtiller/shared/protocol/agent";
import type { Component } from "@logtiller/shared/protocol/common";
import { useQuery } from "@tanstack/react-query";
import { Lock } from "lucide-react";
import { useState } from "react";
import { catalogQuery } from "../../api/inspect.ts";
import { loggerLabel } from "../../lib/format.ts";
import { useUrlState } from "../../lib/url-state.ts";
import type { Abilities } from "../../service/abilities.ts";
import { useServiceScope } from "../../service/service-scope.ts";
import { Field, Input } from "../../ui/input.tsx";
import { LevelSelect } from "../../ui/level-select.tsx";
import { Loaded } from "../../ui/loaded.tsx";
import { Notice } from "../../ui/states.tsx";
import { ChangeDialog } from "../overrides/change-dialog.tsx";
import { ForwardTargets } from "./form/forward-targets.tsx";
import { ComponentFields } from "./form/option-fields.tsx";
import { type Tuning, TuningFields } from "./form/tuning-fields.tsx";

const NO_CATALOG: Catalog = { appenders: [], layouts: [], filters: [] };

interface DialogProps {
  abilities: Abilities;
  onClose(): void;
}

interface TuneDialogProps extends DialogProps {
  appender: ApiAppender;
  /** A locked logger that writes to it. */
  lockedBy: ApiLogger | undefined;
}

export function TuneDialog({ appender, lockedBy, abilities: { can, levels }, onClose }: TuneDialogProps) {
  const { service, instance } = useServiceScope();
  const needsCatalog = !lockedBy && (can("appenderFilters") || can("appenderLayout"));
  const valueOfLevel = (name = "") => findLevel(name, levels)?.value ?? -Infinity;
  const highest = lockedBy
    ? Math.max(valueOfLevel(lockedBy.effectiveLevel), valueOfLevel((appender.configured ?? appender).threshold))
    : Infinity;
  const { data: catalog = NO_CATALOG, error } = useQuery({ ...catalogQuery(service, instance), enabled: needsCatalog });
  const [before] = useState<Tuning>({
    threshold: appender.threshold,
    filters: appender.filters,
    layout: appender.layout,
  });
  const [tuning, setTuning] = useState(before);
  // Only what changed is overridden, so that the rest still follows the application.
  const changed = Object.entries(tuning).filter(
    ([part, value]) => JSON.stringify(value) !== JSON.stringify(before[part as keyof Tuning]),
  );
  const usesLayout = catalog.appenders.find(({ type }) => type === appender.type)?.usesLayout !== false;
  return (
    <ChangeDialog
      title={`Tune ${appender.name}`}
      size="md"
      settings={changed.length > 0 ? { appender: { name: appender.name, ...Object.fromEntries(changed) } } : undefined}
      onClose={onClose}
    >
      {error && <Notice tone="warning">Filters and layouts cannot be edited now. {error.message}</Notice>}
      {lockedBy && (
        <Notice icon={Lock}>
          The locked logger {loggerLabel(lockedBy.name)} writes here, so the filters and layout stay as they are, and no
          new threshold may hide its {lockedBy.effectiveLevel} events.
        </Notice>
      )}
      <TuningFields
        value={tuning}
        onChange={setTuning}
        vocabulary={{ catalog, levels: levels.filter(({ value }) => value <= highest) }}
        offer={{
          threshold: can("appenderThreshold"),
          filters: needsCatalog && can("appenderFilters"),
          layout: needsCatalog && can("appenderLayout") && usesLayout && catalog.layouts.length > 0,
        }}
      />
    </ChangeDialog>
  );
}

export function CreateDialog({ abilities: { levels }, onClose }: DialogProps) {
  const { service, instance } = useServiceScope();
  const [params] = useUrlState();
  const catalog = useQuery(catalogQuery(service, instance));
  const [name, setName] = useState("");
  const [logger, setLogger] = useState(params.get("logger") ?? "");
  const [config, setConfig] = useState<Component | undefined>({ type: "Memory" });
  const [tuning, setTuning] = useState<Tuning>({});
  const [targets, setTargets] = useState<string[]>([]);
  const type = catalog.data?.appenders.find(({ type }) => type === config?.type);
  const creatable = type !== undefined && !type.refusal;
  const usesLayout = type?.usesLayout !== false;
  const settings = {
    logger: logger.trim() || null,
    create: {
      name: name.trim(),
      config: {
        ...config,
        ...tuning,
        layout: usesLayout ? tuning.layout : undefined,
        appenders: type?.forwards ? targets : undefined,
      } as Component,
    },
    attach: [name.trim()],
  };
  return (
    <ChangeDialog
      title="New appender"
      description="It runs for as long as the override, and is then flushed and closed."
      size="md"
      settings={creatable && (!type.forwards || targets.length > 0) ? settings : undefined}
      submitLabel="Create"
      onClose={onClose}
    >
      <div className="grid gap-3 sm:grid-cols-2">
        <Field label="Name">
          <Input
            required
            pattern=".*\S.*"
            maxLength={200}
            value={name}
            onChange={(event) => setName(event.target.value)}
          />
        </Field>
        <Field label="Attach to logger">
          <Input placeholder="(root)" value={logger} onChange={(event) => setLogger(event.target.value)} />
        </Field>
      </div>
      <Loaded query={catalog} what="the appender types">
        {(catalog) => (
          <>
            <ComponentFields
              label="Type"
              types={catalog.appenders}
              value={config}
              onChange={setConfig}
              vocabulary={{ catalog, levels }}
            />
            {creatable && type.forwards && <ForwardTargets value={targets} onChange={setTargets} />}
            {creatable && (
              <TuningFields
                value={tuning}
                onChange={setTuning}
                vocabulary={{ catalog, levels }}
                offer={{ threshold: true, filters: true, layout: usesLayout }}
              />
            )}
          </>
        )}
      </Loaded>
    </ChangeDialog>
  );
}

export function ThresholdDialog({ list, abilities, onClose }: DialogProps & { list: LoggerList }) {
  const [threshold, setThreshold] = useState(list.threshold ?? undefined);
  return (
    <ChangeDialog
      title="Repository threshold"
      description="No logger lets an event below this level through, whatever its own level."
      settings={threshold === list.threshold ? undefined : { threshold }}
      onClose={onClose}
    >
      <Field label="Threshold">
        <LevelSelect levels={abilities.levels} value={threshold} onChange={setThreshold} />
      </Field>
    </ChangeDialog>
  );
}
