import { propertyFilter } from "@logtiller/shared/query/quote";
import type { JsonObject } from "@logtiller/shared/values";
import { FunnelX, Waypoints } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { cleanText, oneLine } from "../../../lib/clean-text.ts";
import { cx } from "../../../lib/cx.ts";
import { formatCount } from "../../../lib/format.ts";
import { pages } from "../../../lib/paths.ts";
import { IconButton } from "../../../ui/button.tsx";
import { CopyButton } from "../../../ui/code.tsx";
import { flattenProperties, valueText } from "../text/properties.ts";
import { useEventActions } from "./event-actions.ts";
import { Highlighted } from "./highlighted.tsx";

const FIRST_SHOWN = 40;
const LONGEST_TERM = 300;

interface Field {
  name: string;
  text: string;
  /** The query term that finds events with this value. */
  term?: string;
  /** Other services may log it too. */
  travels?: boolean;
}

/** With `prefix` null, the query language cannot reach them. */
export function propertyFields(properties: JsonObject, prefix: string | null = ""): Field[] {
  return flattenProperties(properties).map(({ key, value }) => {
    const plain = typeof value !== "object" || value === null;
    const term = plain && prefix !== null ? propertyFilter(prefix + key, value) : undefined;
    return { name: key, text: valueText(value), term, travels: true };
  });
}

/** Names and values. A click on a value filters by it. */
export function Fields({ fields }: { fields: Field[] }) {
  const [most, setMost] = useState(FIRST_SHOWN);
  if (fields.length === 0) return null;
  return (
    <div>
      <dl className="grid grid-cols-[fit-content(35%)_minmax(0,1fr)] gap-x-4">
        {fields.slice(0, most).map((field, index) => (
          <FieldRow key={index} field={field} />
        ))}
      </dl>
      {fields.length > most && (
        <button type="button" className="link h-6 font-sans" onClick={() => setMost(most * 5)}>
          Show more ({formatCount(fields.length - most)} left)
        </button>
      )}
    </div>
  );
}

function FieldRow({ field }: { field: Field }) {
  const { scope, filter } = useEventActions();
  const name = oneLine(field.name);
  const value = <Highlighted text={cleanText(field.text)} />;
  // The box holds one line of limited length.
  const term = field.term && field.term.length <= LONGEST_TERM && !/\p{Cc}/u.test(field.term) ? field.term : undefined;
  const text = "wrap-anywhere min-w-0 whitespace-pre-wrap py-0.5 text-left leading-5";
  return (
    <div className="group col-span-2 grid grid-cols-subgrid">
      <dt className={cx(text, "text-faint @lg:min-w-[11ch]")}>{name}</dt>
      <dd className="flex items-start gap-2">
        {term ? (
          <button
            type="button"
            title={`Filter by ${term}`}
            className={cx(text, "min-w-6 underline-offset-2 hover:text-accent hover:underline")}
            onClick={() => filter(term)}
          >
            {value}
          </button>
        ) : (
          <span className={text}>{value}</span>
        )}
        <span className="flex opacity-0 pointer-coarse:opacity-100 group-focus-within:opacity-100 group-hover:opacity-100">
          {term && (
            <IconButton
              size="icon-sm"
              label={`Hide events with this ${name}`}
              onClick={() => filter(term, { exclude: true })}
            >
              <FunnelX />
            </IconButton>
          )}
          {term && field.travels && (
            <IconButton size="icon-sm" label={`Follow this ${name} across ${scope.environment}`} asChild>
              <Link to={pages.search(scope.environment, { q: term })}>
                <Waypoints />
              </Link>
            </IconButton>
          )}
          <CopyButton text={cleanText(field.text)} label={`Copy ${name}`} className="pointer-coarse:hidden" />
        </span>
      </dd>
    </div>
  );
}
