import type { ReactNode } from "react";
import { cx } from "../lib/cx.ts";

interface TableProps {
  label: string;
  /** A name that starts with `_` is for screen readers only. */
  columns: readonly string[];
  className?: string;
  /** Plain `<tr>` and `<td>` elements. */
  children: ReactNode;
}

/** Scrolls by itself, under a header that stays. */
export function Table({ label, columns, className, children }: TableProps) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard
    <section aria-label={label} tabIndex={0} className={cx("relative min-h-0 overflow-auto", className)}>
      <table className="w-full border-separate border-spacing-0 text-left [&_td]:border-b [&_td]:px-3 [&_td]:py-2 [&_td]:align-top [&_tr>:first-child]:pl-4 [&_tr>:last-child]:pr-4">
        <thead>
          <tr>
            {columns.map((column) => (
              <th
                key={column}
                className="sticky top-0 z-1 h-8 whitespace-nowrap border-b bg-sunken px-3 font-medium text-faint text-xs"
              >
                {column.startsWith("_") ? <span className="sr-only">{column.slice(1)}</span> : column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </section>
  );
}
