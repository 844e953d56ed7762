import type { ApiAppender, LoggerList } from "@logtiller/shared/api/loggers";
import { useQuery } from "@tanstack/react-query";
import { Inbox, Plus } from "lucide-react";
import { useState } from "react";
import { appendersQuery, loggersQuery, statsQuery } from "../../api/services.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { abilitiesFor } from "../../service/abilities.ts";
import { useLockedAppenders } from "../../service/locked-appenders.ts";
import { useServiceScope } from "../../service/service-scope.ts";
import { Button } from "../../ui/button.tsx";
import { LevelName } from "../../ui/level.tsx";
import { Loaded } from "../../ui/loaded.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { OverrideCard } from "../overrides/override-card.tsx";
import { reaches, useOverrides } from "../overrides/overrides.ts";
import { AppenderCard } from "./appender-card.tsx";
import { CreateDialog, ThresholdDialog, TuneDialog } from "./appender-dialogs.tsx";

export function AppendersView() {
  const { service, instance } = useServiceScope();
  const loggers = useQuery(loggersQuery(service, instance));
  const appenders = useQuery(appendersQuery(service, instance));
  return (
    <Loaded query={appenders} what="the appenders">
      {(appenders) => (
        <Loaded query={loggers} what="the appenders">
          {(list) => <Appenders appenders={appenders} list={list} />}
        </Loaded>
      )}
    </Loaded>
  );
}

function Appenders({ appenders, list }: { appenders: ApiAppender[]; list: LoggerList }) {
  const { service, instance } = useServiceScope();
  const [params] = useUrlState();
  const { data: stats } = useQuery(statsQuery(service, instance));
  const overrides = useOverrides("active", service).filter((override) => reaches(override, instance));
  const [dialog, setDialog] = useState<"create" | "threshold" | ApiAppender>();
  const abilities = abilitiesFor(service, list);
  const locks = useLockedAppenders(service, instance);
  const close = () => setDialog(undefined);

  return (
    <>
      <div className="flex min-h-11 shrink-0 flex-wrap items-center gap-x-2 border-b px-4 py-1.5 text-xs">
        <span className="text-faint">Repository threshold</span>
        {list.threshold && <LevelName name={list.threshold} levels={abilities.levels} className="text-xs" />}
        {list.threshold !== list.configuredThreshold && (
          <span className="text-accent">overridden, configured {list.configuredThreshold}</span>
        )}
        {abilities.can("threshold") && (
          <Button
            size="sm"
            variant="ghost"
            aria-label="Change the repository threshold"
            onClick={() => setDialog("threshold")}
          >
            Change
          </Button>
        )}
        <span className="ml-auto text-muted">{abilities.refusal}</span>
        {abilities.can("createAppender") && (
          <Button className="text-sm" onClick={() => setDialog("create")}>
            <Plus /> <span className="max-sm:sr-only">New appender</span>
          </Button>
        )}
      </div>
      <div className="relative grid min-h-0 flex-1 content-start gap-3 overflow-y-auto p-4 *:min-w-0 xl:grid-cols-2">
        {overrides
          .filter(({ threshold }) => threshold !== undefined)
          .map((override) => (
            <div key={override.id} className="col-span-full">
              <OverrideCard override={override} />
            </div>
          ))}
        {appenders.length === 0 && (
          <div className="col-span-full">
            <EmptyState icon={Inbox} title="The application has no appender">
              Its events reach only the agent's buffer, where you can search and tail them.
            </EmptyState>
          </div>
        )}
        {appenders.map((appender) => (
          <AppenderCard
            key={`${appender.name} ${appender.instances[0]}`}
            appender={appender}
            fedBy={appenders.filter((other) => other.appenders?.includes(appender.name)).map(({ name }) => name)}
            stats={stats?.appenders.find(({ name }) => name === appender.name)}
            overrides={overrides.filter((override) =>
              [override.appender?.name, override.create?.name].includes(appender.name),
            )}
            abilities={abilitiesFor(service, list, appender)}
            lockedBy={locks.get(appender.name)?.logger}
            pointedAt={params.get("appender") === appender.name}
            onTune={() => setDialog(appender)}
          />
        ))}
      </div>
      {dialog === "create" && <CreateDialog abilities={abilities} onClose={close} />}
      {dialog === "threshold" && <ThresholdDialog list={list} abilities={abilities} onClose={close} />}
      {typeof dialog === "object" && (
        <TuneDialog
          appender={dialog}
          lockedBy={locks.get(dialog.name)?.logger}
          abilities={abilitiesFor(service, list, dialog)}
          onClose={close}
        />
      )}
    </>
  );
}
