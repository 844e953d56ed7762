import type { Instance } from "@logtiller/shared/api/services";
import { isPlaceholder } from "@logtiller/shared/rules/level-warnings";
import type { ForestView } from "./forest.ts";
import { holdersOf } from "./variants.ts";

/** What an instance's tree says of the instance itself. Unlike its handshake, this can change while it is connected. */
export type InstanceFacts = Pick<Instance, "libraries" | "notices" | "capabilities">;

export interface SharedFacts {
  readonly facts: InstanceFacts;
  readonly instances: string[];
}

export function factsIn({ heads, roster }: ForestView): SharedFacts[] {
  return heads.map((head) => {
    const { libraries, notices = [] } = head.value;
    return {
      facts: {
        libraries: isPlaceholder(head.value) ? [] : libraries.map(({ name, versions = [] }) => ({ name, versions })),
        notices,
        capabilities: [...new Set(libraries.flatMap(({ capabilities }) => capabilities))],
      },
      instances: holdersOf(head, roster),
    };
  });
}
