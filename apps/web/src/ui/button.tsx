import { Slot } from "radix-ui";
import type { ComponentProps } from "react";
import { cx } from "../lib/cx.ts";
import { Spinner } from "./states.tsx";
import { Tooltip } from "./tooltip.tsx";

const BASE =
  "inline-flex shrink-0 select-none items-center justify-center gap-1.5 whitespace-nowrap rounded-md font-medium disabled:opacity-50";

const VARIANTS = {
  primary: "bg-accent-solid text-white shadow-control focus-visible:outline-offset-2 not-disabled:hover:brightness-95",
  secondary: "border border-line-strong bg-raised shadow-control not-disabled:hover:bg-hover aria-pressed:bg-selected",
  ghost:
    "text-muted not-disabled:hover:bg-hover not-disabled:hover:text-ink aria-expanded:bg-hover aria-pressed:bg-selected aria-pressed:text-accent",
  danger: "bg-danger-solid text-white shadow-control focus-visible:outline-offset-2 not-disabled:hover:brightness-95",
};

const SIZES = {
  sm: "h-6 px-2 text-xs pointer-coarse:h-8",
  md: "h-7 px-2.5 pointer-coarse:h-9",
  lg: "h-9 px-3.5",
  icon: "size-7 pointer-coarse:size-9",
  "icon-sm": "size-6 pointer-coarse:size-8",
};

export interface ButtonProps extends ComponentProps<"button"> {
  variant?: keyof typeof VARIANTS;
  size?: keyof typeof SIZES;
  /** Shows a spinner and ignores clicks, but keeps the focus. */
  busy?: boolean;
  /** Gives the look to the only child, such as a link. */
  asChild?: boolean;
}

export function Button({ variant = "secondary", size = "md", busy, asChild, className, ...props }: ButtonProps) {
  const look = cx(BASE, VARIANTS[variant], SIZES[size], className);
  if (asChild) return <Slot.Root className={look} {...props} />;
  if (!busy) return <button type="button" className={look} {...props} />;
  return (
    <button type="button" className={look} {...props} aria-disabled onClick={(event) => event.preventDefault()}>
      <Spinner />
      {!size.startsWith("icon") && props.children}
    </button>
  );
}

/** A button that shows only an icon. `label` is its name and its tooltip. */
export function IconButton({ label, shortcut, ...props }: ButtonProps & { label: string; shortcut?: string }) {
  return (
    <Tooltip content={label} shortcut={shortcut}>
      <Button variant="ghost" size="icon" aria-label={label} {...props} />
    </Tooltip>
  );
}
