import type { ReactNode } from "react";
import { cx } from "../lib/cx.ts";

interface TableProps {
  label: string;
  /** A name that starts with `_` is for screen readers only. */
  columns: readonly string[];
  /** On a phone, the cells of a row wrap like words, without a header. */
  stacked?: boolean;
  className?: string;
  /** Plain `<tr>` and `<td>` elements. */
  children: ReactNode;
}

/** Scrolls by itself, under a header that stays. */
export function Table({ label, columns, stacked, className, children }: TableProps) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard
    <section aria-label={label} tabIndex={0} className={cx("relative min-h-0 overflow-auto", className)}>
      <table className="data-table" data-stacked={stacked}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th
                key={column}
                className="sticky top-0 z-1 h-8 whitespace-nowrap border-b bg-sunken font-medium text-faint text-xs"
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
