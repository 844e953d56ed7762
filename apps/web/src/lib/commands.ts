import type { LucideIcon } from "lucide-react";
import { type RefObject, useEffect, useEffectEvent } from "react";
import { createStore } from "./store.ts";

export interface Command {
  label: string;
  icon: LucideIcon;
  /** The single key that runs it. */
  shortcut?: string;
  run(): unknown;
}

const offers = new Set<readonly Command[]>();

export const shortcutSheetOpen = createStore(false);

/** What the page can do at this moment. */
export const pageCommands = (): Command[] => [...offers].flat();

/** Offers commands in the palette, and under their shortcuts, for as long as the component is mounted. */
export function useCommands(commands: readonly Command[], owner: RefObject<Element | null>): void {
  useEffect(() => {
    offers.add(commands);
    return () => void offers.delete(commands);
  }, [commands]);
  useShortcuts(Object.fromEntries(commands.flatMap(({ shortcut, run }) => (shortcut ? [[shortcut, run]] : []))), owner);
}

const TAKES_KEYS = "input, textarea, select, [contenteditable], [role=menu], [role=listbox], [role=combobox]";
const LAYER = "[role=dialog], [role=alertdialog]";

/** Single keys that work anywhere on the page or dialog that holds `owner`, except while typing. */
export function useShortcuts(actions: Record<string, () => unknown>, owner?: RefObject<Element | null>): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const { target, key } = event;
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!(target instanceof Element) || target.closest(TAKES_KEYS) || !Object.hasOwn(actions, key)) return;
    if (target.closest(LAYER) !== (owner?.current?.closest(LAYER) ?? null)) return;
    event.preventDefault();
    actions[key]?.();
  });
  useEffect(() => {
    document.addEventListener("keydown", onKeyDown);
    return () => document.removeEventListener("keydown", onKeyDown);
  }, []);
}
