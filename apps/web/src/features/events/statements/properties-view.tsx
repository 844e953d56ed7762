import type { PropertyCount } from "@logtiller/shared/protocol/counts";
import { propertyFilter } from "@logtiller/shared/query/quote";
import { formatShare } from "@logtiller/shared/statements/effect";
import { useQuery } from "@tanstack/react-query";
import { Minus, Tags } from "lucide-react";
import { oneLine } from "../../../lib/clean-text.ts";
import { formatCount, plural } from "../../../lib/format.ts";
import { IconButton } from "../../../ui/button.tsx";
import { EmptyState } from "../../../ui/states.tsx";
import { useEventActions } from "../list/event-actions.ts";
import type { Search } from "../scope.ts";
import { Counted } from "./counted.tsx";
import { propertiesQuery } from "./counts.ts";

const SHOWN_VALUES = 5;

const topCount = ({ values }: PropertyCount) => values[0]?.count ?? 0;

/** The most frequent values of each property. Those that most of the matches share come first. */
export function PropertiesView({ search }: { search: Search }) {
  return (
    <Counted query={useQuery(propertiesQuery(search))} what="the properties">
      {({ count, properties }) =>
        properties.length === 0 ? (
          <EmptyState icon={Tags} title={count === 0 ? "No events match" : "These events have no properties"} />
        ) : (
          <div className="min-h-0 flex-1 overflow-y-auto p-3">
            <p className="mb-2 text-faint text-xs">Among {plural(count, "event")}. Click a value to narrow by it.</p>
            <div className="grid grid-cols-[repeat(auto-fill,minmax(14rem,1fr))] gap-x-6 gap-y-4">
              {properties
                .toSorted((a, b) => topCount(b) - topCount(a))
                .map((property) => (
                  <Property key={property.key} property={property} matches={count} />
                ))}
            </div>
          </div>
        )
      }
    </Counted>
  );
}

function Property({ property: { key, count, values }, matches }: { property: PropertyCount; matches: number }) {
  const { filter } = useEventActions();
  const name = oneLine(key);
  return (
    <section aria-label={name} className="min-w-0 text-xs">
      <h3 className="mb-0.5 flex justify-between gap-2 pr-6 pointer-coarse:pr-8">
        <span className="truncate pl-1.5 font-medium font-mono" title={name}>
          {name}
        </span>
        {count < matches && <span className="shrink-0 pr-1.5 text-faint">in {formatShare(count, matches)}</span>}
      </h3>
      {values.length === 0 && <p className="pl-1.5 text-faint leading-6">Its values are too long to count.</p>}
      {values.slice(0, SHOWN_VALUES).map(({ value, count: having }) => {
        const [term, text] = [propertyFilter(key, value), oneLine(String(value)) || '""'];
        return (
          <div key={`${typeof value} ${value}`} className="group flex items-center">
            <button
              type="button"
              title={`${text}: ${plural(having, "event")}`}
              onClick={() => filter(term)}
              className="relative flex h-6 pointer-coarse:h-8 min-w-0 flex-1 items-center gap-2 rounded px-1.5 hover:bg-hover"
            >
              <span
                className="absolute inset-y-0.5 left-0 rounded bg-accent/10"
                style={{ width: `${(100 * having) / matches}%` }}
              />
              <span className="relative flex-1 truncate text-left font-mono">{text}</span>
              <span className="relative text-faint tabular-nums">{formatCount(having)}</span>
              <span className="relative w-9 text-right text-muted tabular-nums">{formatShare(having, matches)}</span>
            </button>
            <IconButton
              size="icon-sm"
              label={`Leave out ${name} ${oneLine(text, 40)}`}
              className="pointer-fine:opacity-0 focus-visible:opacity-100 group-hover:opacity-100"
              onClick={() => filter(term, { exclude: true })}
            >
              <Minus />
            </IconButton>
          </div>
        );
      })}
    </section>
  );
}
