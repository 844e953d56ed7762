import type { Range } from "@logtiller/shared/query/caseless";
import type { ReactNode } from "react";
import { useEventActions } from "./event-actions.ts";

/** Clean text, with what the search matched in it marked. */
export function Highlighted({ text, ranges }: { text: string; ranges?: Range[] }) {
  const { highlight } = useEventActions();
  const parts: ReactNode[] = [];
  let done = 0;
  for (const { start, end } of ranges ?? highlight(text)) {
    parts.push(
      text.slice(done, start),
      <mark key={start} className="rounded-xs bg-[light-dark(#ffe58a,#6b5310)] text-ink">
        {text.slice(start, end)}
      </mark>,
    );
    done = end;
  }
  return [...parts, text.slice(done)];
}
