import { Check, ChevronDown } from "lucide-react";
import { Select as Radix } from "radix-ui";
import type { ComponentProps, ReactNode } from "react";
import { cx } from "../lib/cx.ts";
import { styleNonce } from "../lib/page.ts";
import { CONTROL } from "./input.tsx";

export interface Choice<Value> {
  value: Value;
  label: ReactNode;
  disabled?: boolean;
}

interface SelectProps<Value> extends Omit<ComponentProps<"button">, "value" | "onChange"> {
  value: Value;
  onChange(value: NoInfer<Value>): void;
  options: readonly Choice<Value>[];
  placeholder?: string;
}

// Radix takes only text that is not empty.
const keyOf = (value: unknown) => JSON.stringify([value]);

/** Name it with `aria-label`, or put it in a `Field`. */
export function Select<Value extends string | number | boolean | undefined>(props: SelectProps<Value>) {
  const { value, onChange, options, placeholder, className, disabled, ...trigger } = props;
  const choose = (key: string) => {
    const chosen = options.find((option) => keyOf(option.value) === key);
    if (chosen) onChange(chosen.value);
  };
  const known = options.some((option) => option.value === value);
  return (
    <Radix.Root value={known ? keyOf(value) : ""} onValueChange={choose} disabled={disabled}>
      <Radix.Trigger
        className={cx(CONTROL, "flex items-center justify-between gap-1.5 data-placeholder:text-faint", className)}
        {...trigger}
      >
        <span className="truncate">
          <Radix.Value placeholder={placeholder} />
        </span>
        <ChevronDown className="text-faint" />
      </Radix.Trigger>
      <Radix.Portal>
        <Radix.Content
          position="popper"
          sideOffset={4}
          collisionPadding={8}
          className="floating max-h-[min(22rem,var(--radix-select-content-available-height))] min-w-(--radix-select-trigger-width) max-w-[calc(100vw-1rem)]"
        >
          <Radix.Viewport nonce={styleNonce} className="p-1">
            {options.map(({ value, label, disabled }) => (
              <Radix.Item key={keyOf(value)} value={keyOf(value)} disabled={disabled} className="menu-item">
                <Radix.ItemText>{label}</Radix.ItemText>
                <Radix.ItemIndicator className="ml-auto pl-2 text-accent">
                  <Check />
                </Radix.ItemIndicator>
              </Radix.Item>
            ))}
          </Radix.Viewport>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
