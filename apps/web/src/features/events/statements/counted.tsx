import type { StatementList } from "@logtiller/shared/api/statements";
import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Loaded } from "../../../ui/loaded.tsx";
import { Notice } from "../../../ui/states.tsx";
import { MissingInstances } from "../feed-notices.tsx";

interface CountedProps<Counts> {
  query: UseQueryResult<Counts>;
  /** Such as "the statements". */
  what: string;
  children(counts: Counts): ReactNode;
}

/** Counts from the instances, below a word on those that they leave out. */
export function Counted<Counts extends Pick<StatementList, "reasons">>({
  query,
  what,
  children,
}: CountedProps<Counts>) {
  return (
    <Loaded query={query} what={what}>
      {(counts) => (
        <>
          {query.error && (
            <Notice banner tone="warning">
              These counts are out of date. {query.error.message}
            </Notice>
          )}
          <MissingInstances missing={new Map(Object.entries(counts.reasons ?? {}))} onRetry={query.refetch} />
          {children(counts)}
        </>
      )}
    </Loaded>
  );
}
