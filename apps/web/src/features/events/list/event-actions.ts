import type { ApiEvent } from "@logtiller/shared/api/events";
import { createContext, use } from "react";
import { copyText } from "../../../lib/clipboard.ts";
import { toast } from "../../../ui/toast.tsx";
import type { Highlighter } from "../query/use-highlighter.ts";
import type { Scope, TimeRange } from "../scope.ts";
import type { ControlRequest } from "../statements/controlled.ts";

/** What rows need from the viewer around them. */
export interface EventActions {
  scope: Scope;
  highlight: Highlighter;
  /** Narrows the search by a term of the query language. */
  filter(term: string, options?: { exclude: boolean }): void;
  showContext(event: ApiEvent): void;
  showRange(range: TimeRange): void;
  /** Opens the dialog that mutes, limits or enables a statement. */
  control(request: ControlRequest): void;
}

export const EventActionsContext = createContext<EventActions | null>(null);

export function useEventActions(): EventActions {
  const actions = use(EventActionsContext);
  if (!actions) throw new Error("Event rows need an EventViewer around them");
  return actions;
}

export async function copyAndTell(text: string, what: string): Promise<void> {
  if (await copyText(text)) toast.success(`Copied ${what}`);
  else toast.error("The browser refused to copy", "Select the text and copy it yourself.");
}
