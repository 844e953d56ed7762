import type { Completion } from "@logtiller/shared/query/complete";
import { oneLine } from "../../../lib/clean-text.ts";
import { cx } from "../../../lib/cx.ts";
import { Kbd } from "../../../ui/badge.tsx";

interface SuggestionsProps {
  id: string;
  items: readonly Completion[];
  /** -1 while none is chosen. */
  active: number;
  onPick(item: Completion): void;
}

/** The query box's list of completions. The focus stays in the box. */
export function Suggestions({ id, items, active, onPick }: SuggestionsProps) {
  return (
    <div className="floating absolute top-full left-0 mt-1 w-96 max-w-full">
      <div id={id} role="listbox" aria-label="Completions" className="p-1">
        {items.map((item, index) => (
          <div
            key={item.kind + item.label}
            id={`${id}-${index}`}
            role="option"
            tabIndex={-1}
            aria-selected={index === active}
            className={cx("menu-item min-h-6 hover:bg-hover", index === active && "bg-selected")}
            onMouseDown={(event) => {
              event.preventDefault();
              onPick(item);
            }}
          >
            <span className="min-w-0 flex-1 truncate font-mono text-xs">{oneLine(item.label)}</span>
            <span className="text-2xs text-faint">{item.kind}</span>
          </div>
        ))}
      </div>
      <p className="flex pointer-coarse:hidden items-center gap-1.5 border-t px-3 py-1.5 text-2xs text-faint">
        <Kbd>Tab</Kbd> completes <Kbd className="ml-2">Enter</Kbd> searches
      </p>
    </div>
  );
}
