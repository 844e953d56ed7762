import type { LoggerList } from "@logtiller/shared/api/loggers";
import { LIMITS } from "@logtiller/shared/limits";
import type { LoggerName } from "@logtiller/shared/logger-names";
import { useQuery } from "@tanstack/react-query";
import { Lock } from "lucide-react";
import { useEffect, useMemo, useRef, useState } from "react";
import { loggersQuery } from "../../api/services.ts";
import { useShortcuts } from "../../lib/commands.ts";
import { formatList } from "../../lib/format.ts";
import { useNarrowScreen } from "../../lib/media.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { abilitiesFor } from "../../service/abilities.ts";
import { buildTree, nodeNamed, stateOf } from "../../service/logger-tree.ts";
import { useServiceScope } from "../../service/service-scope.ts";
import { Loaded } from "../../ui/loaded.tsx";
import { Notice } from "../../ui/states.tsx";
import { EventsPanel } from "../events/events-panel.tsx";
import { useOverrides } from "../overrides/overrides.ts";
import { RouteDialog } from "../route/route-dialog.tsx";
import { InstanceNotices, NoLibrary } from "./instance-notices.tsx";
import { LevelPopover } from "./level/level-popover.tsx";
import { LoggerDetails } from "./logger-details.tsx";
import { overridesByLogger } from "./logger-overrides.ts";
import { TreePane } from "./tree/tree-pane.tsx";

const PANES = ["tree", "details", "events"] as const;
const EVENT_PARAMS = ["q", "from", "to", "context"];
const ROOM_BESIDE_TREE_PX = 1100;

export function LoggersView() {
  const { service, instance } = useServiceScope();
  const { data, error, refetch } = useQuery(loggersQuery(service, instance));
  // When the last instance goes, its tree stays beside its events.
  const [lastTree, setLastTree] = useState(data);
  if (data?.loggers.length && data !== lastTree) setLastTree(data);
  return (
    <Loaded query={{ data: data && (lastTree ?? data), error, refetch }} what="the loggers">
      {(list) => (list.placeholder ? <NoLibrary notices={list.notices} /> : <Loggers list={list} />)}
    </Loaded>
  );
}

function Loggers({ list }: { list: LoggerList }) {
  const { service, instance } = useServiceScope();
  const [params, update] = useUrlState();
  const active = useOverrides("active", service);
  const overrides = useMemo(() => overridesByLogger(active, instance), [active, instance]);
  const tree = useMemo(() => buildTree(list), [list]);
  const selected = params.get("logger")?.slice(0, LIMITS.loggerNameLength) ?? null;
  const node = useMemo(() => nodeNamed(tree, selected), [tree, selected]);
  const abilities = abilitiesFor(service, list, stateOf(node));
  const mayChangeLevel = abilities.can("level");

  // A phone shows one pane: the details where the link names a logger, unless it says otherwise.
  const narrow = useNarrowScreen();
  const pane = PANES.find((name) => name === params.get("pane")) ?? (selected === null ? "tree" : "details");
  // A link to a search or an event, copied on a wide screen, names no pane.
  const linksToEvents = narrow && !params.has("pane") && EVENT_PARAMS.some((name) => params.has(name));
  useEffect(() => {
    if (linksToEvents) update({ pane: "events" });
  }, [linksToEvents, update]);
  const [showTree, showDetails] = [!narrow || pane === "tree", !narrow || pane !== "tree"];

  const levelButton = useRef<HTMLButtonElement>(null);
  const findAnchor = useRef<() => Element | null>(undefined);
  const openLevel = (name: LoggerName, anchor?: () => Element | null) => {
    findAnchor.current = anchor;
    update({ logger: name, dialog: "level", pane: narrow ? pane : null });
  };
  const select = (name: LoggerName) => update({ logger: name, pane: narrow ? "details" : null }, { push: true });
  const showEvents = (name: LoggerName, q: string) =>
    update({ logger: name, q, from: null, to: null, context: null, pane: narrow ? "events" : null }, { push: true });
  const closeDialog = () => {
    findAnchor.current = undefined;
    update({ dialog: null, level: null });
  };
  useShortcuts({ l: () => mayChangeLevel && openLevel(selected) });

  return (
    <>
      {list.readOnly && (
        <Notice banner icon={Lock}>
          The application has made its agent read-only. You can look and search, but change nothing.
        </Notice>
      )}
      {list.unanswered.length > 0 && (
        <Notice banner tone="warning">
          This tree lacks {formatList(list.unanswered)}, whose server has not answered.
        </Notice>
      )}
      <InstanceNotices notices={list.notices} />
      <div className="flex min-h-0 flex-1">
        {showTree && (
          <section
            aria-label="Logger tree"
            className="flex w-full shrink-0 flex-col md:w-[clamp(19rem,33%,30rem)] md:border-r"
          >
            <TreePane
              tree={tree}
              list={list}
              selected={selected}
              overrides={overrides}
              onSelect={select}
              onShowEvents={showEvents}
              onOpenLevel={openLevel}
            />
          </section>
        )}
        {showDetails && (
          <div className="flex min-w-0 flex-1 flex-col">
            <LoggerDetails
              node={node}
              list={list}
              overrides={overrides.get(selected) ?? []}
              levelButton={levelButton}
              onOpenLevel={() => openLevel(selected)}
              onExplain={(level) => update({ dialog: "route", level })}
              pane={narrow ? pane : undefined}
              onPane={(chosen) => update({ pane: chosen }, { push: chosen === "tree" })}
            />
            {(!narrow || pane === "events") && (
              <EventsPanel
                environment={service.environment}
                service={service.name}
                logger={selected}
                instance={instance}
              />
            )}
          </div>
        )}
      </div>
      {params.get("dialog") === "level" && mayChangeLevel && (
        <LevelPopover
          key={selected}
          node={node}
          list={list}
          beside={findAnchor.current !== undefined && innerWidth >= ROOM_BESIDE_TREE_PX}
          findAnchor={() => findAnchor.current?.() ?? levelButton.current}
          onClose={closeDialog}
        />
      )}
      {params.get("dialog") === "route" && (
        <RouteDialog logger={selected} abilities={abilities} onClose={closeDialog} />
      )}
    </>
  );
}
