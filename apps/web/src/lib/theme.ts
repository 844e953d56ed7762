import { createPreference } from "./store.ts";

export const theme = createPreference("theme", ["system", "light", "dark"]);

export function followTheme(): void {
  const apply = () => document.documentElement.setAttribute("data-theme", theme.get());
  apply();
  theme.subscribe(apply);
}
