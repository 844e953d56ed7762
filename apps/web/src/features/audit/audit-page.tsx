import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { ChevronDown, Download, History } from "lucide-react";
import { api, apiUrl } from "../../api/client.ts";
import { localZone } from "../../lib/time.ts";
import { Button } from "../../ui/button.tsx";
import { Loaded } from "../../ui/loaded.tsx";
import { Menu, MenuItem } from "../../ui/menu.tsx";
import { Page } from "../../ui/page.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { AuditFilters, useAuditFilter } from "./audit-filters.tsx";
import { AuditRow } from "./audit-row.tsx";

const COLUMNS = ["Time", "Who", "What", "Where", "_Details"];
const FORMATS = { csv: "CSV", jsonl: "JSON lines" };

export function AuditPage() {
  const filter = useAuditFilter();
  const trail = useInfiniteQuery({
    queryKey: ["audit", filter],
    queryFn: ({ pageParam, signal }) => api("GET /audit", { query: { ...filter, cursor: pageParam }, signal }),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap((page) => page.entries),
    placeholderData: keepPreviousData,
  });
  const filtered = Object.values(filter).some(Boolean);

  const exportMenu = (
    <Menu
      trigger={
        <Button>
          <Download /> Export <ChevronDown className="text-faint" />
        </Button>
      }
    >
      {Object.entries(FORMATS).map(([format, label]) => (
        <MenuItem key={format} asChild>
          <a download href={apiUrl("/audit/export", { ...filter, format })}>
            {label}
          </a>
        </MenuItem>
      ))}
    </Menu>
  );

  return (
    <Page
      title="Audit trail"
      actions={
        <>
          <span className="truncate text-faint text-xs">Times in {localZone}</span>
          {exportMenu}
        </>
      }
    >
      <AuditFilters />
      <Loaded query={trail} what="the audit trail">
        {(entries) =>
          entries.length === 0 ? (
            <EmptyState icon={History} title={filtered ? "No entry matches" : "Nothing has been changed yet"}>
              {filtered ? "Try fewer filters." : "Each change is recorded here, with who made it and why."}
            </EmptyState>
          ) : (
            <Table label="Audit trail" columns={COLUMNS} stacked>
              {entries.map((entry) => (
                <AuditRow key={entry.id} entry={entry} />
              ))}
              {trail.hasNextPage && (
                <tr>
                  <td colSpan={COLUMNS.length} className="text-center">
                    <Button busy={trail.isFetchingNextPage} onClick={() => trail.fetchNextPage()}>
                      {trail.isFetchNextPageError
                        ? "Older entries could not be loaded. Try again"
                        : "Load older entries"}
                    </Button>
                  </td>
                </tr>
              )}
            </Table>
          )
        }
      </Loaded>
    </Page>
  );
}
