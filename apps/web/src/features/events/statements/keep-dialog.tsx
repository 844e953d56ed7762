import { WARN } from "@logtiller/shared/levels";
import type { Keep } from "@logtiller/shared/protocol/overrides";
import { describeEffect, RECENTLY } from "@logtiller/shared/statements/effect";
import { useQuery } from "@tanstack/react-query";
import { useId, useMemo, useState } from "react";
import { loggersQuery } from "../../../api/services.ts";
import { oneLine } from "../../../lib/clean-text.ts";
import { formatList, loggerLabel } from "../../../lib/format.ts";
import { abilitiesFor } from "../../../service/abilities.ts";
import { ServiceContext, useServiceScope } from "../../../service/service-scope.ts";
import { Field, Input } from "../../../ui/input.tsx";
import { LevelName } from "../../../ui/level.tsx";
import { Notice } from "../../../ui/states.tsx";
import { Segmented, Switch } from "../../../ui/toggles.tsx";
import { ChangeDialog } from "../../overrides/change-dialog.tsx";
import { useEventActions } from "../list/event-actions.ts";
import { useServiceNamed } from "./control.tsx";
import type { ControlledStatement, ControlRequest } from "./controlled.ts";
import { statementsQuery } from "./counts.ts";

const CHOICES = {
  mute: { label: "Mute", submit: "Mute", meaning: "It no longer reaches the appenders, and stays searchable here." },
  limit: { label: "Keep a few", submit: "Limit", meaning: "Past this rate, it reaches only this console." },
  enable: {
    label: "Only this one",
    submit: "Enable",
    meaning: "It is logged whatever its logger's level. Its neighbours are not.",
  },
};

const OPTIONS = Object.entries(CHOICES).map(([value, { label }]) => ({
  value: value as ControlRequest["choice"],
  label,
}));

type KeepDialogProps = ControlRequest & { onClose(): void };

/** Mutes, limits or enables one statement. A search of an environment or a capture has no service around it. */
export function KeepDialog(props: KeepDialogProps) {
  const service = useServiceNamed(props.statement.service);
  const { instance } = useEventActions().scope;
  const scope = useMemo(() => service && { service, instance }, [service, instance]);
  if (!scope) return null;
  return (
    <ServiceContext value={scope}>
      <KeepForm {...props} />
    </ServiceContext>
  );
}

function KeepForm({ statement, choice: suggested, onClose }: KeepDialogProps) {
  const { id, logger, level, levelValue, text } = statement;
  const [choice, setChoice] = useState(suggested);
  const [rate, setRate] = useState("1");
  const [consoleOnly, setConsoleOnly] = useState(false);
  const [accepted, setAccepted] = useState(false);
  const refusal = useRefusal(statement);

  const perSecond = /^\d{1,9}$/.test(rate.trim()) ? Number(rate) : 0;
  const keep = ({ mute: "none", limit: perSecond > 0 ? { perSecond } : undefined, enable: "all" } as const)[choice];
  const hidesTrouble = choice !== "enable" && levelValue >= WARN.value;
  const ready = keep && !refusal && (accepted || !hidesTrouble);
  const settings = {
    logger,
    statement: id,
    statementText: text,
    keep,
    consoleOnly: (keep === "all" && consoleOnly) || undefined,
  };

  return (
    <ChangeDialog
      title="Control one statement"
      settings={ready ? settings : undefined}
      submitLabel={CHOICES[choice].submit}
      onClose={onClose}
    >
      <div className="rounded-md border bg-sunken px-2.5 py-2 text-xs">
        <p className="wrap-anywhere line-clamp-4 font-mono leading-5">{oneLine(text) || '""'}</p>
        <p className="wrap-anywhere text-faint">
          <LevelName name={oneLine(level, 20)} value={levelValue} /> on {oneLine(loggerLabel(logger))}
        </p>
      </div>
      <div className="flex flex-col gap-2">
        <Segmented label="What to do" value={choice} onChange={setChoice} options={OPTIONS} />
        <p className="text-muted text-xs">{CHOICES[choice].meaning}</p>
      </div>
      {choice === "limit" && (
        <Field label="Events a second, on each instance" error={keep ? undefined : "Enter a whole number above zero."}>
          <Input inputMode="numeric" value={rate} onChange={({ target }) => setRate(target.value)} />
        </Field>
      )}
      {choice === "enable" && (
        <Toggle label="Logtiller only: the appenders do not get it" checked={consoleOnly} onChange={setConsoleOnly} />
      )}
      {refusal && <Notice tone="danger">{refusal}</Notice>}
      {!refusal && keep && !settings.consoleOnly && <Effect statement={statement} keep={keep} />}
      {!refusal && hidesTrouble && (
        <Notice tone="warning">
          <p>It logs at {oneLine(level, 20)}. Alerts that read the application's logs will miss what is held back.</p>
          <Toggle label="Hold it back anyway" checked={accepted} onChange={setAccepted} />
        </Notice>
      )}
    </ChangeDialog>
  );
}

function useRefusal({ logger }: ControlledStatement): string | undefined {
  const { service, instance } = useServiceScope();
  const list = useQuery(loggersQuery(service, instance)).data;
  if (!list || list.libraries.length === 0) return undefined;
  const abilities = abilitiesFor(
    service,
    list,
    list.loggers.find(({ name }) => name === logger),
  );
  const tooOld = "This version of the agent cannot control single statements. Upgrade the agent.";
  return abilities.refusal ?? (abilities.supports("keep") ? undefined : tooOld);
}

function Toggle({ label, checked, onChange }: { label: string; checked: boolean; onChange(checked: boolean): void }) {
  const id = useId();
  return (
    <div className="flex items-center gap-2 py-0.5 text-xs">
      <Switch id={id} checked={checked} onCheckedChange={onChange} />
      <label htmlFor={id}>{label}</label>
    </div>
  );
}

/** Measured on the whole service, whatever the search. One that is off has only the rate that its row showed. */
function Effect({ statement, keep }: { statement: ControlledStatement; keep: Keep }) {
  const { environment, service } = useServiceScope().service;
  const recent = (q: string) => ({ ...statementsQuery({ environment, service, q }), refetchInterval: false as const });
  const all = useQuery(recent(RECENTLY));
  const own = useQuery(recent(`${RECENTLY} statement:${statement.id}`));
  const failure = all.error ?? own.error;
  if (failure) return <Notice>Its effect could not be measured. {failure.message}</Notice>;
  if (!all.data || !own.data) return <Notice>Measuring its effect…</Notice>;

  const { total, instances, unanswered } = all.data;
  if (instances.length === 0) return <Notice>No instance could measure its effect.</Notice>;
  const measured = own.data.statements.find(({ id }) => id === statement.id);
  const listed = "count" in statement ? statement : undefined;
  const effect = describeEffect(keep, keep === "all" ? listed : measured, total, instances.length);
  if (!effect) return null;
  return (
    <Notice>
      {effect}
      {unanswered.length > 0 && ` This leaves out ${formatList(unanswered)}.`}
    </Notice>
  );
}
