import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { ErrorState, LoadingState } from "./states.tsx";

interface LoadedProps<Data> {
  query: Pick<UseQueryResult<Data>, "data" | "error"> & { refetch(): unknown };
  /** Such as "the loggers". */
  what: string;
  children(data: Data): ReactNode;
}

/** The query's last answer, or else why there is none. */
export function Loaded<Data>({ query, what, children }: LoadedProps<Data>) {
  if (query.data !== undefined) return children(query.data);
  if (query.error) return <ErrorState title={`Could not load ${what}`} error={query.error} onRetry={query.refetch} />;
  return <LoadingState label={`Loading ${what}…`} />;
}
