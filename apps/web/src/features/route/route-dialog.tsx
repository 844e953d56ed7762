import type { Fix, RouteAnswer, TestEventResult } from "@logtiller/shared/api/inspect";
import { DEBUG, findLevel } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { CircleCheck, FlaskConical, Wrench } from "lucide-react";
import { useMemo, useState } from "react";
import { api } from "../../api/client.ts";
import { type MissedEvent, routeQuery } from "../../api/inspect.ts";
import { formatList, loggerLabel } from "../../lib/format.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { useSettled } from "../../lib/use-settled.ts";
import type { Abilities } from "../../service/abilities.ts";
import { instanceChoices } from "../../service/instance-select.tsx";
import { connectedInstances, mayOperate, useServiceScope } from "../../service/service-scope.ts";
import { Button } from "../../ui/button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Field, Input } from "../../ui/input.tsx";
import { LevelSelect } from "../../ui/level-select.tsx";
import { Loaded } from "../../ui/loaded.tsx";
import { Select } from "../../ui/select.tsx";
import { Notice } from "../../ui/states.tsx";
import { toast } from "../../ui/toast.tsx";
import { ChangeDialog } from "../overrides/change-dialog.tsx";
import { defaultDuration } from "../overrides/durations.ts";
import { useCreateOverride } from "../overrides/overrides.ts";
import { RouteDiagram } from "./route-diagram.tsx";

/** "userId=u7, plan=pro" as an object. */
function parseContext(text: string): Record<string, string> | undefined {
  const pairs = [...text.matchAll(/([^\s=,]+)\s*=\s*([^,]*)/g)].map(([, key, value = ""]) => [key, value.trim()]);
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

function verdictOf({ level, buffered, written }: RouteAnswer): string {
  if (buffered === "no" && written === "no") return `${level} events go nowhere.`;
  const toConsole = { yes: "reach this console", no: "do not reach this console", depends: "may reach this console" };
  const toAppenders = {
    yes: "An appender writes them",
    no: "No appender writes them",
    depends: "An appender writes some",
  };
  return `${level} events ${toConsole[buffered]}. ${toAppenders[written]}.`;
}

export function RouteDialog({
  logger,
  abilities,
  onClose,
}: {
  logger: LoggerName;
  abilities: Abilities;
  onClose(): void;
}) {
  const scope = useServiceScope();
  const { service } = scope;
  const [params, update] = useUrlState();
  const levels = abilities.levels.filter(({ name }, index, all) => name !== "ALL" && index < all.length - 1);
  const level =
    (findLevel(params.get("level") ?? "", levels) ?? levels.find(({ value }) => value >= DEBUG.value))?.name ??
    DEBUG.name;
  const ids = connectedInstances(service).map(({ id }) => id);
  const [chosen, setChosen] = useState(scope.instance);
  const instance = ids.find((id) => id === chosen) ?? ids[0];
  const [typed, setTyped] = useState({ message: "", context: "" });
  const { message, context } = useSettled(typed);
  const event = useMemo(
    () => ({ logger, level, instance, message: message || undefined, context: parseContext(context) }),
    [logger, level, instance, message, context],
  );
  const route = useQuery({ ...routeQuery(service, event), placeholderData: keepPreviousData });

  return (
    <Dialog
      size="md"
      title="Why don't I see this log?"
      description={`The route of an event logged to ${loggerLabel(logger)}.`}
      onClose={onClose}
    >
      <div className="grid grid-cols-2 gap-2 sm:grid-cols-[7rem_1fr_1fr_1fr]">
        <Field label="Level">
          <LevelSelect levels={levels} value={level} onChange={(picked) => update({ level: picked })} />
        </Field>
        <Field label="Instance">
          <Select options={instanceChoices(ids, instance)} value={instance} onChange={setChosen} />
        </Field>
        <Field label="Message">
          <Input
            placeholder="Any"
            maxLength={1000}
            value={typed.message}
            onChange={({ target }) => setTyped({ ...typed, message: target.value })}
          />
        </Field>
        <Field label="Context">
          <Input
            placeholder="userId=u7"
            maxLength={1000}
            value={typed.context}
            onChange={({ target }) => setTyped({ ...typed, context: target.value })}
          />
        </Field>
      </div>
      <Loaded query={route} what="the route">
        {(answer) => (
          <>
            {answer.written === "yes" ? (
              <Notice icon={CircleCheck}>{verdictOf(answer)}</Notice>
            ) : (
              <Notice tone="warning">{verdictOf(answer)}</Notice>
            )}
            <RouteDiagram steps={answer.steps} renderFix={(fix) => mayOperate(service) && <FixButton fix={fix} />} />
            {abilities.can("testEvent") && <TestEvent key={JSON.stringify([event, answer.steps])} event={event} />}
          </>
        )}
      </Loaded>
    </Dialog>
  );
}

/** One click, on the default terms, unless the environment wants a reason. */
function FixButton({ fix: { label, request } }: { fix: Fix }) {
  const { service, instance } = useServiceScope();
  const { requireReason, maxTtlMs } = service.policy;
  const create = useCreateOverride(service);
  const [asking, setAsking] = useState(false);
  const ttl = defaultDuration(maxTtlMs);
  const apply = () =>
    create.mutate({ instance, ttl, ...request }, { onError: (error) => toast.error(label, error.message) });
  return (
    <>
      <Button
        size="sm"
        title={`For ${ttl}, on ${request.instance ?? instance ?? "all instances"}`}
        className="h-auto! min-h-6 pointer-coarse:min-h-8 max-w-full py-0.5"
        busy={create.isPending}
        onClick={requireReason ? () => setAsking(true) : apply}
      >
        {!create.isPending && <Wrench className="text-accent" />}{" "}
        <span className="wrap-anywhere whitespace-normal text-left">{label}</span>
      </Button>
      {asking && (
        <ChangeDialog title={label} settings={request} instance={request.instance} onClose={() => setAsking(false)} />
      )}
    </>
  );
}

function TestEvent({ event }: { event: MissedEvent }) {
  const { service } = useServiceScope();
  const test = useMutation({
    mutationFn: () => api("POST $S/test-event", { params: service, body: event }),
  });
  const outcome = ({ delivered, buffered }: TestEventResult) =>
    `${delivered.length > 0 ? `Delivered to ${formatList(delivered, 10)}` : "No appender took it"}, and this console ${buffered ? "got it" : "did not get it"}.`;
  return (
    <div className="flex flex-wrap items-center gap-x-3 gap-y-2 border-t pt-4">
      <Button busy={test.isPending} onClick={() => test.mutate()}>
        {!test.isPending && <FlaskConical />} Send a test event
      </Button>
      <output className="min-w-48 flex-1 text-xs">
        {test.error && <span className="text-danger">{test.error.message}</span>}
        {test.data && outcome(test.data)}
        {test.isIdle && <span className="text-faint">The instance really logs it, and says where it went.</span>}
      </output>
    </div>
  );
}
