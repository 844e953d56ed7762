import { formatList, plural } from "../../lib/format.ts";
import { Button } from "../../ui/button.tsx";
import { Notice } from "../../ui/states.tsx";
import type { FeedState } from "./stream/event-feed.ts";

const retryButton = (onRetry: () => unknown) => (
  <Button size="sm" onClick={() => onRetry()}>
    Try again
  </Button>
);

/** Says whose events the list lacks, and why. */
export function FeedNotices({ state: { tail, missing }, onRetry }: { state: FeedState; onRetry(): unknown }) {
  return (
    <>
      {tail.name === "refused" && (
        <Notice banner tone="danger" action={retryButton(onRetry)}>
          New events are not shown. {tail.reason}
        </Notice>
      )}
      <MissingInstances missing={missing} onRetry={onRetry} />
    </>
  );
}

/** `missing`: the reason, by instance. */
export function MissingInstances({ missing, onRetry }: { missing: ReadonlyMap<string, string>; onRetry(): unknown }) {
  if (missing.size === 0) return null;
  const reasons = [...new Set(missing.values())].slice(0, 3);
  const having = (reason: string) => [...missing].flatMap(([id, its]) => (its === reason ? [id] : []));
  return (
    <Notice banner tone="warning" action={retryButton(onRetry)}>
      <b className="font-medium">Events from {plural(missing.size, "instance")} are missing.</b>
      {reasons.map((reason) => (
        <span key={reason}>
          {" "}
          {formatList(having(reason))}: {reason}
        </span>
      ))}
    </Notice>
  );
}
