import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { statsQuery } from "../../api/services.ts";
import { formatList } from "../../lib/format.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { useLockedAppenders } from "../../service/locked-appenders.ts";
import { Notice } from "../../ui/states.tsx";
import { BufferCard } from "./buffers/buffer-card.tsx";
import { ClearBufferDialog } from "./buffers/clear-buffer-dialog.tsx";
import { EventViewer } from "./event-viewer.tsx";
import { useMayOperate } from "./use-may-operate.ts";

interface BuffersViewProps {
  environment: string;
  service: string;
  instance?: string;
}

/** The agent's own buffer and every Memory appender, above the events of the one that is chosen. */
export function BuffersView(scope: BuffersViewProps) {
  const { environment, service, instance } = scope;
  const [params, update] = useUrlState();
  const { data, error } = useQuery(statsQuery({ environment, service }, instance));
  const [clearing, setClearing] = useState<string>();
  const [timesCleared, setTimesCleared] = useState(0);
  const mayClear = useMayOperate(scope);
  const locks = useLockedAppenders({ environment, service }, instance);
  const chosen = params.get("buffer");
  const buffers = data?.buffers ?? [];
  const appenders = buffers.flatMap(({ name }) => name ?? []).sort();
  const names = [...new Set([null, ...appenders, chosen])];

  return (
    <div className="flex min-h-0 min-w-0 flex-1 flex-col">
      {error && (
        <Notice banner tone="warning">
          The buffers' fill could not be loaded. {error.message}
        </Notice>
      )}
      {data && data.unanswered.length > 0 && (
        <Notice banner tone="warning">
          The fill leaves out {formatList(data.unanswered)}, which did not answer.
        </Notice>
      )}
      <ul aria-label="Buffers" className="flex shrink-0 gap-2 overflow-x-auto border-b p-3">
        {names.map((name) => (
          <BufferCard
            key={JSON.stringify(name)}
            name={name}
            parts={data && buffers.filter((buffer) => buffer.name === name)}
            chosen={name === chosen}
            onChoose={() => update({ buffer: name, from: null, to: null }, { push: true })}
            onClear={mayClear && name !== null && !locks.has(name) ? () => setClearing(name) : undefined}
          />
        ))}
        {data && data.instances > 0 && names.length === 1 && (
          <li className="flex w-64 shrink-0 items-center rounded-lg border border-dashed px-3 text-faint text-xs">
            The application has no Memory appender. Each one that it gets is listed here.
          </li>
        )}
      </ul>
      <EventViewer key={timesCleared} {...scope} buffer={chosen ?? undefined} />
      {clearing !== undefined && (
        <ClearBufferDialog
          {...scope}
          buffer={clearing}
          onCleared={() => setTimesCleared(timesCleared + 1)}
          onClose={() => setClearing(undefined)}
        />
      )}
    </div>
  );
}
