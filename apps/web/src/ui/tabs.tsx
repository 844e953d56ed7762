import { Tabs as Radix } from "radix-ui";
import type { ComponentProps } from "react";
import { cx } from "../lib/cx.ts";

export const Tabs = Radix.Root;
export const TabPanel = Radix.Content;

/** Also the look of a link that acts as a tab. */
export const TAB =
  "flex h-9 shrink-0 items-center gap-1.5 whitespace-nowrap border-transparent border-b-2 pt-0.5 font-medium text-faint hover:text-ink aria-selected:border-accent aria-selected:text-ink aria-[current=page]:border-accent aria-[current=page]:text-ink";

export function TabList({ className, ...props }: ComponentProps<typeof Radix.List>) {
  return <Radix.List className={cx("flex shrink-0 gap-4 overflow-x-auto border-b", className)} {...props} />;
}

export function Tab(props: ComponentProps<typeof Radix.Trigger>) {
  return <Radix.Trigger className={TAB} {...props} />;
}
