import { type JudgedTree, levelWarnings } from "@logtiller/shared/rules/level-warnings";
import { changesLogger } from "@logtiller/shared/rules/settings";
import { EyeOff, Gauge, History, Lock, Split } from "lucide-react";
import { useClock } from "../../lib/clock.ts";
import { type LoggerNode, stateOf } from "../../service/logger-tree.ts";
import { useServiceScope } from "../../service/service-scope.ts";
import { Button } from "../../ui/button.tsx";
import { Notice } from "../../ui/states.tsx";
import { Ago } from "../../ui/time.tsx";
import { summarize } from "../overrides/describe.ts";
import { reaches, useOverrides } from "../overrides/overrides.ts";
import { describeDifferences } from "./differences.ts";

/** For this long, the details say why an override is gone. */
const RECENT_MS = { budget: 3_600_000, expired: 300_000 };

interface LoggerNoticesProps {
  node: LoggerNode;
  tree: JudgedTree;
  /** It has a level override, whose own warnings are shown with it. */
  overridden: boolean;
  onExplain(level: string): void;
}

/** Whatever would surprise someone who looks only at the logger's level. */
export function LoggerNotices({ node, tree, overridden, onExplain }: LoggerNoticesProps) {
  const logger = stateOf(node);
  const level = logger.effectiveLevel;
  const obstacles = overridden
    ? []
    : levelWarnings({ logger: node.name, level }, tree).filter(
        ({ code }) => code === "threshold" || code === "appender",
      );
  const why = (
    <Button size="sm" onClick={() => onExplain(level)}>
      Show the route
    </Button>
  );
  return (
    <>
      {!node.reported && node.children.length === 0 && (
        <Notice>No instance has this logger yet. A level that you set now holds from its first event.</Notice>
      )}
      {logger.locked && (
        <Notice icon={Lock}>The application has locked this logger: it cannot be changed from here.</Notice>
      )}
      {logger.hidden && !overridden && (
        <Notice icon={EyeOff}>The application keeps this logger's events from the console.</Notice>
      )}
      {describeDifferences(logger).map((difference) => (
        <Notice key={difference} tone="warning" icon={Split}>
          Differs on {difference}
        </Notice>
      ))}
      {obstacles.map(({ text }) => (
        <Notice key={text} tone="warning" action={why}>
          {text}
        </Notice>
      ))}
      <RecentEnding node={node} />
    </>
  );
}

function RecentEnding({ node }: { node: LoggerNode }) {
  const { service, instance } = useServiceScope();
  const [latest] = [...useOverrides("active", service), ...useOverrides("ended", service)]
    .filter((override) => override.logger === node.name && changesLogger(override) && reaches(override, instance))
    .sort((a, b) => b.createdAt.localeCompare(a.createdAt));
  const ended = latest?.ended;
  const recent = useClock(
    (now) =>
      (ended?.cause === "budget" || ended?.cause === "expired") && now - Date.parse(ended.at) < RECENT_MS[ended.cause],
  );
  if (!latest || !ended || !recent) return null;
  return ended.cause === "budget" ? (
    <Notice tone="warning" icon={Gauge}>
      {summarize(latest)} went over its budget and ended <Ago time={ended.at} />. {ended.detail}
    </Notice>
  ) : (
    <Notice icon={History}>
      {summarize(latest)} expired <Ago time={ended.at} />.
    </Notice>
  );
}
