import type { ComponentProps } from "react";
import { cx } from "../lib/cx.ts";

const TONES = {
  neutral: "bg-hover text-muted",
  accent: "bg-accent/10 text-accent",
  success: "bg-success/10 text-success",
  warning: "bg-warning/10 text-warning",
  danger: "bg-danger/10 text-danger",
};

export type Tone = keyof typeof TONES;

export function Badge({ tone = "neutral", className, ...props }: ComponentProps<"span"> & { tone?: Tone }) {
  const look = "inline-flex h-5 shrink-0 items-center gap-1 whitespace-nowrap rounded px-1.5 font-medium text-2xs";
  return <span className={cx(look, "tabular-nums [&>svg]:size-3", TONES[tone], className)} {...props} />;
}

export function Kbd({ className, ...props }: ComponentProps<"kbd">) {
  const look = "inline-flex h-4.5 min-w-4.5 items-center justify-center rounded border bg-sunken px-1";
  return <kbd className={cx(look, "font-sans text-2xs text-faint", className)} {...props} />;
}
