import type { AuditEntry } from "@logtiller/shared/api/audit";
import { ChevronDown } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { pages } from "../../lib/paths.ts";
import { formatLocalTime } from "../../lib/time.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { CodeBlock } from "../../ui/code.tsx";

export function AuditRow({ entry }: { entry: AuditEntry }) {
  const { time, actor, action, summary, reason, environment, service, before, after } = entry;
  const [, update] = useUrlState();
  const [open, setOpen] = useState(false);
  return (
    <>
      <tr>
        <td className="w-px whitespace-nowrap text-muted tabular-nums max-md:w-auto">
          <time dateTime={time}>{formatLocalTime(time)}</time>
        </td>
        <td>
          <button
            type="button"
            title="Show only their entries"
            className="text-left font-medium hover:underline"
            onClick={() => update({ actor })}
          >
            {actor}
          </button>
        </td>
        <td className="wrap-anywhere max-md:w-full">
          {summary} {action === "override.exhausted" && <Badge tone="warning">over budget</Badge>}
          {reason && <p className="text-muted text-xs">{reason}</p>}
        </td>
        <td className="whitespace-nowrap text-muted">
          {environment && service ? (
            <Link className="hover:underline" to={pages.service({ environment, service })}>
              {environment} / {service}
            </Link>
          ) : (
            environment
          )}
        </td>
        <td className="text-right max-md:ml-auto">
          {Boolean(before ?? after) && (
            <Button
              size="icon-sm"
              variant="ghost"
              className="-my-0.5 align-top"
              aria-label="Before and after"
              aria-expanded={open}
              onClick={() => setOpen(!open)}
            >
              <ChevronDown className={open ? "rotate-180" : undefined} />
            </Button>
          )}
        </td>
      </tr>
      {open && (
        <tr>
          <td colSpan={5} className="max-md:w-full">
            <div className="grid grid-cols-1 gap-3 md:grid-cols-2">
              {Object.entries({ Before: before, After: after }).map(([label, value]) => (
                <div key={label}>
                  <p className="mb-1 font-medium text-faint text-xs">{label}</p>
                  <CodeBlock
                    label={`the state ${label.toLowerCase()}`}
                    text={value ? JSON.stringify(value, null, 2) : "Nothing"}
                    className="wrap-anywhere max-h-72 whitespace-pre-wrap"
                  />
                </div>
              ))}
            </div>
          </td>
        </tr>
      )}
    </>
  );
}
