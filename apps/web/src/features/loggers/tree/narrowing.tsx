import { CircleHelp, ListFilter, SearchX } from "lucide-react";
import { cx } from "../../../lib/cx.ts";
import { formatCount, plural } from "../../../lib/format.ts";
import { RECENT_MINUTES } from "../../../service/activity.ts";
import { Button } from "../../../ui/button.tsx";
import { Menu, MenuChoices } from "../../../ui/menu.tsx";
import { EmptyState, LoadingState } from "../../../ui/states.tsx";
import { type Narrowing, NOISIEST, type TreeActivity } from "./tree-activity.ts";

const NARROWINGS = {
  failing: {
    short: "Failing",
    label: "With errors or warnings",
    none: `No errors or warnings in the last ${RECENT_MINUTES} minutes`,
  },
  noisiest: { short: "Noisiest", label: `The ${NOISIEST} noisiest`, none: "Nothing is being logged just now" },
} satisfies Record<Narrowing, object>;

const CHOICES = [
  { value: "all", label: "All loggers" },
  ...Object.entries(NARROWINGS).map(([value, { label }]) => ({ value, label })),
];

export const parseNarrowing = (text: string | null) =>
  (Object.keys(NARROWINGS) as Narrowing[]).find((name) => name === text);

interface NarrowingMenuProps {
  narrowing: Narrowing | undefined;
  loggers: number;
  /** How many have errors. They may be scrolled out of sight. */
  withErrors: number;
  onChange(narrowing: Narrowing | undefined): void;
}

export function NarrowingMenu({ narrowing, loggers, withErrors, onChange }: NarrowingMenuProps) {
  const shown = narrowing ? NARROWINGS[narrowing].short : plural(loggers, "logger");
  const hint = !narrowing && withErrors > 0 ? `${formatCount(withErrors)} with errors` : undefined;
  const trigger = (
    <Button
      variant="ghost"
      size="sm"
      aria-label={`Narrow the tree: ${shown}${hint ? `, ${hint}` : ""}`}
      title={hint}
      className="-mx-1.5"
    >
      <span className={cx("flex items-center gap-1.5 tabular-nums", narrowing ? "text-accent" : "font-normal")}>
        <ListFilter /> {shown}
        {hint && <span className="size-1.5 rounded-full bg-danger-solid" />}
      </span>
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuChoices value={narrowing ?? "all"} options={CHOICES} onChange={(value) => onChange(parseNarrowing(value))} />
    </Menu>
  );
}

interface NothingLeftProps {
  narrowing: Narrowing;
  narrowed: NonNullable<TreeActivity["narrowed"]>;
  onShowAll(): void;
}

/** In place of a tree that a narrowing has emptied. */
export function NothingLeft({ narrowing, narrowed: { names, loading, gaps }, onShowAll }: NothingLeftProps) {
  if (loading) return <LoadingState label="Asking the instances…" />;
  const action = <Button onClick={onShowAll}>Show all loggers</Button>;
  if (names.size > 0) return <EmptyState icon={SearchX} title="None of these has that in its name" action={action} />;
  if (gaps.length > 0) return <EmptyState icon={CircleHelp} title="None found in what was counted" action={action} />;
  return <EmptyState icon={ListFilter} title={NARROWINGS[narrowing].none} action={action} />;
}
