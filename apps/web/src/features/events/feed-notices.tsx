import { formatList, plural } from "../../lib/format.ts";
import { Button } from "../../ui/button.tsx";
import { Notice } from "../../ui/states.tsx";
import type { FeedState } from "./stream/event-feed.ts";

/** Says whose events the list lacks, and why. */
export function FeedNotices({ state: { tail, missing }, onRetry }: { state: FeedState; onRetry(): unknown }) {
  const retry = (
    <Button size="sm" onClick={() => onRetry()}>
      Try again
    </Button>
  );
  const reasons = [...new Set(missing.values())].slice(0, 3);
  const having = (reason: string) => [...missing].flatMap(([id, its]) => (its === reason ? [id] : []));
  return (
    <>
      {tail.name === "refused" && (
        <Notice banner tone="danger" action={retry}>
          New events are not shown. {tail.reason}
        </Notice>
      )}
      {missing.size > 0 && (
        <Notice banner tone="warning" action={retry}>
          <b className="font-medium">Events from {plural(missing.size, "instance")} are missing.</b>
          {reasons.map((reason) => (
            <span key={reason}>
              {" "}
              {formatList(having(reason))}: {reason}
            </span>
          ))}
        </Notice>
      )}
    </>
  );
}
