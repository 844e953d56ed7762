import { Popover as Radix } from "radix-ui";
import type { ComponentProps } from "react";
import { cx } from "../lib/cx.ts";

export const Popover = Radix.Root;
export const PopoverTrigger = Radix.Trigger;
export const PopoverAnchor = Radix.Anchor;

export function PopoverContent({ className, ...props }: ComponentProps<typeof Radix.Content>) {
  return (
    <Radix.Portal>
      <Radix.Content
        sideOffset={4}
        collisionPadding={8}
        className={cx(
          "floating max-h-(--radix-popover-content-available-height) max-w-[calc(100vw-1rem)] overflow-y-auto",
          className,
        )}
        {...props}
      />
    </Radix.Portal>
  );
}
