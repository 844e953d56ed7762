import { useMutation } from "@tanstack/react-query";
import {
  Bookmark,
  Download,
  Ellipsis,
  Globe,
  Keyboard,
  Pause,
  Play,
  RotateCw,
  Search as SearchIcon,
  WrapText,
} from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { type Command, shortcutSheetOpen, useCommands } from "../../../lib/commands.ts";
import { useStore } from "../../../lib/store.ts";
import { Kbd } from "../../../ui/badge.tsx";
import { Button, IconButton } from "../../../ui/button.tsx";
import { Menu, MenuItem, MenuSeparator } from "../../../ui/menu.tsx";
import { Tooltip } from "../../../ui/tooltip.tsx";
import { longLines, timeZone, toggleTimeZone, toggleWrap } from "../preferences.ts";
import { QueryBox } from "../query/query-box.tsx";
import { isLive, type Search } from "../scope.ts";
import type { EventFeed, FeedState } from "../stream/event-feed.ts";
import { EXPORT_FORMATS, type ExportFormat } from "../text/export.ts";
import { useMayOperate } from "../use-may-operate.ts";
import type { ViewState } from "../view-state.ts";
import { exportResult } from "./export-result.ts";
import { RangePicker } from "./range-picker.tsx";
import { SaveCaptureDialog } from "./save-capture-dialog.tsx";

interface ToolbarProps {
  search: Search;
  view: ViewState;
  feed: EventFeed;
  state: FeedState;
}

export function Toolbar({ search, view, feed, state }: ToolbarProps) {
  const box = useRef<HTMLInputElement>(null);
  const [saving, setSaving] = useState<Search>();
  const stored = search.capture !== undefined;
  const maySave = useMayOperate(search) && !stored;
  const utc = useStore(timeZone) === "utc";
  const wrapped = useStore(longLines) === "wrap";
  const live = isLive(search);

  const last = state.rows.at(-1);
  const end = last && last.time + 1;
  // While the list is paused, the result ends at its last row.
  const result = (): Search => (live && !state.following ? { ...search, to: end } : search);
  const exporting = useMutation({ mutationFn: (format: ExportFormat) => exportResult(result(), state.rows, format) });

  const find: Command = { label: "Search events", icon: SearchIcon, shortcut: "/", run: () => focusBox(box.current) };
  const flow: Command = !live
    ? { label: "Refresh", icon: RotateCw, shortcut: "f", run: feed.start }
    : state.following
      ? { label: "Pause", icon: Pause, shortcut: "f", run: feed.pause }
      : { label: "Follow", icon: Play, shortcut: "f", run: feed.follow };
  const save: Command = { label: "Save as capture", icon: Bookmark, shortcut: "s", run: () => setSaving(result()) };
  const exports = Object.entries(EXPORT_FORMATS).map(
    ([format, { label }]): Command => ({
      label: `Export as ${label}`,
      icon: Download,
      run: () => exporting.mutate(format as ExportFormat),
    }),
  );
  const display: Command[] = [
    { label: utc ? "Show local time" : "Show times in UTC", icon: Globe, shortcut: "u", run: toggleTimeZone },
    { label: wrapped ? "Cut long lines" : "Wrap long lines", icon: WrapText, shortcut: "w", run: toggleWrap },
  ];
  const help: Command = {
    label: "Shortcuts and search syntax",
    icon: Keyboard,
    shortcut: "?",
    run: () => shortcutSheetOpen.set(true),
  };
  useCommands([find, ...(stored ? [] : [flow]), ...(maySave ? [save] : []), ...exports, ...display], box);

  // The browser's own search sees only the rows in sight. A second Ctrl+F reaches it all the same.
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent) => {
      if (event.key !== "f" || !(event.ctrlKey || event.metaKey) || document.activeElement === box.current) return;
      if (document.querySelector("[role=dialog]") || !box.current?.checkVisibility()) return;
      event.preventDefault();
      focusBox(box.current);
    };
    document.addEventListener("keydown", onKeyDown);
    return () => document.removeEventListener("keydown", onKeyDown);
  }, []);

  const more = (
    <IconButton label="Export and display" busy={exporting.isPending}>
      <Ellipsis />
    </IconButton>
  );
  return (
    <div className="flex shrink-0 flex-wrap items-start gap-1.5 px-3 pt-2 pb-1">
      <QueryBox
        ref={box}
        search={search}
        feed={feed}
        busy={state.phase === "loading"}
        error={state.error}
        onSearch={view.setQuery}
      />
      <div className="flex items-center gap-1.5 min-w-0 @max-lg:grow">
        <RangePicker
          from={search.from}
          to={search.to}
          onPage={{ from: state.rows[0]?.time, to: end }}
          onChange={view.setRange}
        />
        {!stored && (
          <Tooltip content={flow.label} shortcut={flow.shortcut}>
            <Button aria-label={flow.label} className="@lg:min-w-20" onClick={() => flow.run()}>
              <flow.icon className="text-faint" />
              <span className={live ? undefined : "@max-lg:hidden"}>{flow.label}</span>
            </Button>
          </Tooltip>
        )}
        <div className="ml-auto flex">
          {maySave && (
            <IconButton label={save.label} shortcut={save.shortcut} onClick={save.run}>
              <Bookmark />
            </IconButton>
          )}
          <Menu trigger={more}>
            {exports.map(menuItem)}
            <MenuSeparator />
            {[...display, help].map(menuItem)}
          </Menu>
        </div>
      </div>
      {saving && <SaveCaptureDialog search={saving} onClose={() => setSaving(undefined)} />}
    </div>
  );
}

function focusBox(input: HTMLInputElement | null): void {
  input?.focus();
  input?.select();
}

function menuItem({ label, icon: Icon, shortcut, run }: Command) {
  return (
    <MenuItem key={label} onSelect={run}>
      <Icon />
      <span className="flex-1 pr-3">{label}</span>
      {shortcut && <Kbd aria-hidden>{shortcut}</Kbd>}
    </MenuItem>
  );
}
