import { RadioGroup, Switch as RadixSwitch } from "radix-ui";
import type { ComponentProps } from "react";
import { cx } from "../lib/cx.ts";
import type { Choice } from "./select.tsx";

export function Switch(props: ComponentProps<typeof RadixSwitch.Root>) {
  return (
    <RadixSwitch.Root
      className="h-4 w-7 shrink-0 rounded-full bg-faint/60 p-0.5 focus-visible:outline-offset-2 disabled:opacity-50 aria-checked:bg-accent-solid"
      {...props}
    >
      <RadixSwitch.Thumb className="block size-3 rounded-full bg-white transition-transform data-[state=checked]:translate-x-3" />
    </RadixSwitch.Root>
  );
}

interface SegmentedProps<Value> {
  label: string;
  value: Value;
  onChange(value: NoInfer<Value>): void;
  options: readonly Choice<Value>[];
  className?: string;
}

/** A few choices, all in sight. */
export function Segmented<Value extends string>({ label, value, onChange, options, className }: SegmentedProps<Value>) {
  return (
    <RadioGroup.Root
      aria-label={label}
      value={value}
      onValueChange={(chosen) => onChange(chosen as Value)}
      className={cx("flex shrink-0 rounded-md bg-hover p-0.5", className)}
    >
      {options.map((option) => (
        <RadioGroup.Item
          key={option.value}
          value={option.value}
          disabled={option.disabled}
          className="flex h-6 pointer-coarse:h-8 flex-auto items-center justify-center gap-1.5 whitespace-nowrap rounded-[5px] border border-transparent px-2 font-medium text-muted text-xs hover:text-ink disabled:opacity-50 aria-checked:border-line-strong aria-checked:bg-raised aria-checked:text-ink aria-checked:shadow-control"
        >
          {option.label}
        </RadioGroup.Item>
      ))}
    </RadioGroup.Root>
  );
}
