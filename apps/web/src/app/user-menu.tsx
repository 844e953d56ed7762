import { BookOpen, ChevronsUpDown, Keyboard, KeyRound, LogOut, Monitor, Moon, Sun } from "lucide-react";
import { useState } from "react";
import { apiUrl } from "../api/client.ts";
import { signOut, useUser } from "../features/session/session.ts";
import { OwnPasswordDialog } from "../features/settings/own-password-dialog.tsx";
import { shortcutSheetOpen } from "../lib/commands.ts";
import { useStore } from "../lib/store.ts";
import { theme } from "../lib/theme.ts";
import { Menu, MenuChoices, MenuItem, MenuLabel, MenuSeparator } from "../ui/menu.tsx";
import { toast } from "../ui/toast.tsx";

const THEMES = [
  { value: "system", label: [<Monitor key="icon" />, "System"] },
  { value: "light", label: [<Sun key="icon" />, "Light"] },
  { value: "dark", label: [<Moon key="icon" />, "Dark"] },
] as const;

export function UserMenu() {
  const { name, singleSignOn } = useUser();
  const [changingPassword, setChangingPassword] = useState(false);
  const chosenTheme = useStore(theme);
  const trigger = (
    <button
      type="button"
      aria-label={`Account: ${name}`}
      className="flex h-9 shrink-0 items-center gap-1.5 rounded-md pr-2 pl-1.5 text-left font-medium text-muted hover:bg-ink/4"
    >
      <span className="grid size-5 place-items-center rounded-full bg-accent/10 text-2xs text-accent uppercase">
        {[...name][0]}
      </span>
      <span className="flex-1 truncate">{name}</span>
      <ChevronsUpDown className="text-faint" />
    </button>
  );
  return (
    <>
      <Menu trigger={trigger} side="top" align="start" className="w-52">
        <MenuLabel>Theme</MenuLabel>
        <MenuChoices value={chosenTheme} onChange={theme.set} options={THEMES} />
        <MenuSeparator />
        <MenuItem onSelect={() => shortcutSheetOpen.set(true)}>
          <Keyboard /> Keyboard shortcuts
        </MenuItem>
        <MenuItem asChild>
          <a href={apiUrl("/docs")}>
            <BookOpen /> API docs
          </a>
        </MenuItem>
        {!singleSignOn && (
          <MenuItem onSelect={() => setChangingPassword(true)}>
            <KeyRound /> Change password
          </MenuItem>
        )}
        <MenuItem onSelect={() => signOut().catch((error) => toast.error("You are still signed in", error.message))}>
          <LogOut /> Sign out
        </MenuItem>
      </Menu>
      {changingPassword && <OwnPasswordDialog onClose={() => setChangingPassword(false)} />}
    </>
  );
}
