import { Command } from "cmdk";
import { Search } from "lucide-react";
import { Dialog } from "radix-ui";
import { useEffect, useRef, useState } from "react";
import { oneLine } from "../../lib/clean-text.ts";
import { shortcutSheetOpen, useShortcuts } from "../../lib/commands.ts";
import { createStore, useStore } from "../../lib/store.ts";
import { Kbd } from "../../ui/badge.tsx";
import { ShortcutSheet } from "./shortcut-sheet.tsx";
import { type Entry, useEntries } from "./use-entries.ts";

const paletteOpen = createStore(false);

export const openPalette = () => paletteOpen.set(true);

/** Mounted once. Owns Ctrl+K or ⌘K for the palette, and `?` for the sheet of shortcuts. */
export function CommandPalette() {
  const open = useStore(paletteOpen);
  const helping = useStore(shortcutSheetOpen);
  useShortcuts({ "?": () => shortcutSheetOpen.set(true) });
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent) => {
      if (event.key?.toLowerCase() !== "k" || !(event.ctrlKey || event.metaKey) || event.shiftKey) return;
      event.preventDefault();
      paletteOpen.set(!paletteOpen.get());
    };
    document.addEventListener("keydown", onKeyDown);
    return () => document.removeEventListener("keydown", onKeyDown);
  }, []);
  return (
    <>
      {open && <Palette onClose={() => paletteOpen.set(false)} />}
      {helping && <ShortcutSheet onClose={() => shortcutSheetOpen.set(false)} />}
    </>
  );
}

function Palette({ onClose }: { onClose(): void }) {
  const [typed, setTyped] = useState("");
  const [opener] = useState(document.activeElement);
  const chosen = useRef<Entry>(undefined);
  const groups = useEntries(typed);
  const idOf = (heading: string, entry: Entry) => JSON.stringify([heading, entry.label, entry.detail]);
  const ids = groups.flatMap(([heading, entries]) => entries.map((entry) => idOf(heading, entry)));
  // Loggers arrive after the first keys. Until the reader moves, the best entry is the marked one.
  const [moved, setMoved] = useState<{ id: string; first?: string }>();
  const marked = moved && moved.first === ids[0] && ids.includes(moved.id) ? moved.id : ids[0];

  // An entry runs once the dialog has let go of the focus, since it may want to move it.
  const afterClosing = (event: Event) => {
    event.preventDefault();
    if (opener instanceof HTMLElement) opener.focus();
    chosen.current?.run();
  };
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-40 flex items-start justify-center bg-black/40 p-2 sm:pt-[14vh]">
          <Dialog.Content
            aria-describedby={undefined}
            onCloseAutoFocus={afterClosing}
            className="floating w-full max-w-xl overflow-hidden"
          >
            <Dialog.Title className="sr-only">Command palette</Dialog.Title>
            <Command
              label="Go to or run"
              shouldFilter={false}
              vimBindings={false}
              loop
              value={marked ?? ""}
              onValueChange={(id) => setMoved({ id, first: ids[0] })}
            >
              <div className="flex items-center gap-2.5 border-b px-4">
                <Search className="text-faint" />
                <Command.Input
                  value={typed}
                  onValueChange={setTyped}
                  placeholder="A service, logger or action, or text to find in events"
                  className="h-11 min-w-0 flex-1 text-ellipsis pointer-coarse:text-[16px] text-base outline-none placeholder:text-faint"
                />
              </div>
              <Command.List label="Results" className="max-h-[min(26rem,70dvh)] scroll-py-8 overflow-y-auto p-1.5">
                <Command.Empty className="p-6 text-center text-faint">Nothing matches.</Command.Empty>
                {groups.map(([heading, entries]) => (
                  <Command.Group
                    key={heading}
                    heading={<p className="px-2.5 pt-2 pb-1 font-medium text-faint text-xs">{heading}</p>}
                  >
                    {entries.map((entry) => (
                      <Command.Item
                        key={idOf(heading, entry)}
                        value={idOf(heading, entry)}
                        className="flex h-8 pointer-coarse:h-10 cursor-default items-center gap-2.5 rounded-md px-2.5 aria-selected:bg-selected"
                        onSelect={() => {
                          chosen.current = entry;
                          onClose();
                        }}
                      >
                        <entry.icon className="text-faint" />
                        <span className="min-w-0 flex-1 truncate">{oneLine(entry.label)}</span>
                        {entry.detail && <span className="max-w-2/5 truncate text-faint text-xs">{entry.detail}</span>}
                        {entry.shortcut && <Kbd>{entry.shortcut}</Kbd>}
                      </Command.Item>
                    ))}
                  </Command.Group>
                ))}
              </Command.List>
            </Command>
          </Dialog.Content>
        </Dialog.Overlay>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
