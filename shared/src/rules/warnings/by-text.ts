import type { Override } from "../../api/overrides.ts";

export interface SharedWarning {
  readonly text: string;
  readonly instances: string[];
  /** Every instance that applied the override has it. */
  readonly everywhere: boolean;
}

/** Each of an override's warnings once, with the instances that have it. */
export function warningsByText({ instances }: Pick<Override, "instances">): SharedWarning[] {
  const byText = new Map<string, string[]>();
  for (const { id, warnings = [] } of instances) {
    for (const text of warnings) byText.get(text)?.push(id) ?? byText.set(text, [id]);
  }
  const applied = instances.filter(({ state }) => state === "applied").length;
  return [...byText].map(([text, ids]) => ({ text, instances: ids, everywhere: ids.length === applied }));
}
