import type { LoggerList } from "@logtiller/shared/api/loggers";
import { ArrowLeft, ChevronDown, Route } from "lucide-react";
import type { ReactNode, Ref } from "react";
import { cx } from "../../lib/cx.ts";
import { loggerLabel } from "../../lib/format.ts";
import { type Abilities, abilitiesFor } from "../../service/abilities.ts";
import { type LoggerNode, levelSource, stateOf } from "../../service/logger-tree.ts";
import { useServiceScope } from "../../service/service-scope.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button, IconButton } from "../../ui/button.tsx";
import { LevelName } from "../../ui/level.tsx";
import { Segmented } from "../../ui/toggles.tsx";
import { Tooltip } from "../../ui/tooltip.tsx";
import { OverrideCard } from "../overrides/override-card.tsx";
import type { TimedOverride } from "../overrides/overrides.ts";
import { DescendantActions } from "./descendants.tsx";
import { useJudgedTree } from "./judged-tree.ts";
import { AdditivitySwitch, LoggerAppenders } from "./logger-appenders.tsx";
import { LoggerNotices } from "./logger-notices.tsx";

export type Pane = "tree" | "details" | "events";

const PANES = [
  { value: "details", label: "Details" },
  { value: "events", label: "Events" },
] as const;

interface LoggerDetailsProps {
  node: LoggerNode;
  list: LoggerList;
  overrides: readonly TimedOverride[];
  levelButton: Ref<HTMLButtonElement>;
  onOpenLevel(): void;
  onExplain(level?: string): void;
  /** On a screen with room for one pane: which one shows. */
  pane?: Pane;
  onPane(pane: Pane): void;
}

export function LoggerDetails({
  node,
  list,
  overrides,
  levelButton,
  onOpenLevel,
  onExplain,
  pane,
  onPane,
}: LoggerDetailsProps) {
  const logger = stateOf(node);
  const { service, instance } = useServiceScope();
  const abilities = abilitiesFor(service, list, logger);
  const tree = useJudgedTree(list, node.name, instance);
  return (
    <section
      aria-label="Logger details"
      className={cx(
        "relative flex flex-col gap-2.5 overflow-y-auto px-4 pt-2 pb-3",
        pane !== "details" && "max-h-[55%] shrink-0 border-b",
      )}
    >
      <div className="flex items-center gap-2">
        {pane && (
          <IconButton label="Back to the loggers" className="-ml-2" onClick={() => onPane("tree")}>
            <ArrowLeft />
          </IconButton>
        )}
        <h2 className="wrap-anywhere min-w-0 font-semibold text-base tracking-tight">{loggerLabel(node.name)}</h2>
        {list.libraries.length > 1 && <Badge>{logger.library ?? list.libraries[0]?.name}</Badge>}
        <Button variant="ghost" className="ml-auto" onClick={() => onExplain()}>
          <Route /> <span className="max-xl:sr-only">Why don't I see this log?</span>
        </Button>
        {abilities.can("level") && (
          <Tooltip content="Change this logger's level for a while" shortcut="L">
            <Button ref={levelButton} variant="primary" aria-haspopup="dialog" onClick={onOpenLevel}>
              Set level <ChevronDown />
            </Button>
          </Tooltip>
        )}
      </div>
      {pane && <Segmented<Pane> label="Pane" value={pane} onChange={onPane} options={PANES} />}
      {pane !== "events" && (
        <>
          <Facts node={node} abilities={abilities} />
          {overrides.map((override) => (
            <OverrideCard key={override.id} override={override}>
              <DescendantActions override={override} tree={tree} />
              {override.level && override.instances.some(({ warnings }) => warnings) && (
                <Button size="sm" onClick={() => onExplain(override.level)}>
                  Show the route
                </Button>
              )}
            </OverrideCard>
          ))}
          <LoggerNotices
            node={node}
            tree={tree}
            overridden={overrides.some(({ level }) => level)}
            onExplain={onExplain}
          />
        </>
      )}
    </section>
  );
}

function Facts({ node, abilities }: { node: LoggerNode; abilities: Abilities }) {
  const logger = stateOf(node);
  const { levels } = abilities;
  return (
    <dl className="flex flex-wrap gap-x-7 gap-y-1.5">
      <Fact name="Level">
        <LevelName name={logger.effectiveLevel} levels={levels} className="text-xs" />
        <span className="wrap-anywhere text-muted">{levelOrigin(node)}</span>
      </Fact>
      {logger.consoleLevel && (
        <Fact name="In Logtiller only">
          <LevelName name={logger.consoleLevel} levels={levels} className="text-xs" />
        </Fact>
      )}
      <Fact name="Appenders">
        <LoggerAppenders node={node} abilities={abilities} />
      </Fact>
      {node.name !== null && (abilities.supports("additivity") || !logger.additivity) && (
        <Fact name="Additivity">
          <AdditivitySwitch logger={logger} abilities={abilities} />
        </Fact>
      )}
    </dl>
  );
}

function levelOrigin(node: LoggerNode): string {
  const source = levelSource(node);
  const { library } = stateOf(node);
  if (library && !source?.parent) return `inherited from the root of ${library}`;
  if (source !== node) return `inherited from ${loggerLabel(source?.name ?? null)}`;
  const { overrideLevel, configuredLevel } = stateOf(node);
  if (!overrideLevel) return "configured";
  return configuredLevel ? `overridden, configured ${configuredLevel}` : "overridden, otherwise inherited";
}

function Fact({ name, children }: { name: string; children: ReactNode }) {
  return (
    <div className="flex items-start gap-2 text-xs">
      <dt className="whitespace-nowrap text-faint leading-6">{name}</dt>
      <dd className="flex min-h-6 flex-wrap items-center gap-1.5">{children}</dd>
    </div>
  );
}
