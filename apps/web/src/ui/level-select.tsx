import type { Level } from "@logtiller/shared/levels";
import type { ComponentProps } from "react";
import { LevelName } from "./level.tsx";
import { Select } from "./select.tsx";

interface LevelSelectProps extends Omit<ComponentProps<typeof Select<string | undefined>>, "options"> {
  levels: readonly Level[];
  /** Offers no level at all, under this label. */
  none?: string;
}

export function LevelSelect({ levels, none, ...props }: LevelSelectProps) {
  const options = levels.map(({ name, value }) => ({
    value: name,
    label: <LevelName name={name} value={value} className="text-xs" />,
  }));
  return <Select {...props} options={none ? [{ value: undefined, label: none }, ...options] : options} />;
}
