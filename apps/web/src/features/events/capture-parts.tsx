import type { Capture } from "@logtiller/shared/api/captures";
import { Bookmark, CassetteTape, Skull } from "lucide-react";
import { formatList } from "../../lib/format.ts";
import { Badge } from "../../ui/badge.tsx";
import { Notice } from "../../ui/states.tsx";

export const CAPTURE_KINDS = {
  saved: { label: "Saved", icon: Bookmark, tone: "neutral" },
  "flight-recorder": { label: "Flight recorder", icon: CassetteTape, tone: "warning" },
  "last-words": { label: "Crash dump", icon: Skull, tone: "danger" },
} as const;

export function KindBadge({ kind }: { kind: Capture["kind"] }) {
  const { label, icon: Icon, tone } = CAPTURE_KINDS[kind];
  return (
    <Badge tone={tone}>
      <Icon />
      {label}
    </Badge>
  );
}

/** What a capture lacks. */
export function CaptureCaveats({ capture: { truncated, unanswered }, banner }: { capture: Capture; banner?: boolean }) {
  if (!truncated && unanswered.length === 0) return null;
  return (
    <Notice tone="warning" banner={banner}>
      {truncated && "Older events were left out, to fit the limits of a capture. "}
      {unanswered.length > 0 && `It has no events from ${formatList(unanswered)}, which did not answer.`}
    </Notice>
  );
}
