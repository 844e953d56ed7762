import type { LoggerList } from "@logtiller/shared/api/loggers";
import { DEBUG, type Level } from "@logtiller/shared/levels";
import { type LevelWarning, unreachedDescendants } from "@logtiller/shared/rules/level-warnings";
import { useQuery } from "@tanstack/react-query";
import { Check, TriangleAlert } from "lucide-react";
import { Toolbar } from "radix-ui";
import { type KeyboardEvent, useMemo, useRef, useState } from "react";
import { statsQuery } from "../../../api/services.ts";
import { cx } from "../../../lib/cx.ts";
import { formatRate, loggerLabel } from "../../../lib/format.ts";
import { abilitiesFor } from "../../../service/abilities.ts";
import { type LoggerNode, stateOf } from "../../../service/logger-tree.ts";
import { useServiceScope } from "../../../service/service-scope.ts";
import { LevelName } from "../../../ui/level.tsx";
import { Notice, Spinner } from "../../../ui/states.tsx";
import { Switch } from "../../../ui/toggles.tsx";
import { useCreateOverride } from "../../overrides/overrides.ts";
import { useTerms } from "../../overrides/terms.tsx";
import { useIncludeDescendants } from "../descendants.tsx";
import { useJudgedTree } from "../judged-tree.ts";
import { costEstimator } from "./cost.ts";
import { usualLevels } from "./level-choices.ts";
import { useLevelOptions } from "./level-options.tsx";
import { type LevelPreview, previewLevel } from "./level-preview.ts";

const ROW = "flex h-7 pointer-coarse:h-10 w-full items-center gap-2 rounded-md px-2 aria-disabled:opacity-50";

/** The warnings that depend on the level, and so mark it in the list. */
const SHOWS_NOTHING: LevelWarning["code"][] = ["threshold", "appender"];

/** One click on a level applies it, on the terms beside it. */
export function LevelMenu({ node, list, onDone }: { node: LoggerNode; list: LoggerList; onDone(): void }) {
  const { service } = useServiceScope();
  const logger = stateOf(node);
  const abilities = abilitiesFor(service, list, logger);
  const { levels } = abilities;
  const terms = useTerms();
  const { data: stats } = useQuery(statsQuery(service, terms.instance));
  const tree = useJudgedTree(list, node.name, terms.instance);
  const { destination, options, destinationField, limitFields } = useLevelOptions(
    abilities,
    stats?.propertyKeys ?? [],
    terms.permanent,
  );
  const [withDescendants, setWithDescendants] = useState(false);
  const create = useCreateOverride(service, { withDescendants });
  const include = useIncludeDescendants();
  const form = useRef<HTMLFormElement>(null);

  const [showAll, setShowAll] = useState(false);
  const shown = showAll ? levels : usualLevels(levels, [logger.effectiveLevel, logger.configuredLevel]);
  const suggested = shown.find(({ value }) => value >= DEBUG.value) ?? shown[0];
  const [pointedAt, setPointedAt] = useState(suggested?.name);

  const counted = abilities.supports("costEstimate");
  const estimate = useMemo(() => {
    if (!counted || !stats?.instances) return undefined;
    // The repository threshold belongs to the first library alone.
    const threshold = stateOf(node).library ? null : list.threshold;
    return {
      cost: costEstimator(node, stats.loggers, levels, threshold, withDescendants, list.libraries),
      instances: stats.instances,
    };
  }, [counted, stats, node, levels, list, withDescendants]);
  const change = { logger: node.name, ...options };
  const previews = shown.map((level) => ({
    level,
    ...previewLevel(level, { node, levels, tree, change, destination, estimate }),
  }));
  const aboutDescendants = ({ code }: LevelWarning) => code === "descendants";
  const offerDescendants = previews.some(({ warnings }) => warnings.some(aboutDescendants));
  const choices = previews.map((preview) => ({
    ...preview,
    warnings: preview.warnings.filter((warning) => !(withDescendants && aboutDescendants(warning))),
  }));

  /** The level that was clicked while a term was still missing. */
  const attempted = useRef<Level>(undefined);
  function onEnterInField(event: KeyboardEvent): void {
    if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    if (attempted.current) apply(attempted.current);
    else form.current?.querySelector<HTMLElement>("[data-suggested]")?.focus();
  }

  function apply(level: Level): void {
    attempted.current = level;
    const agreed = form.current?.reportValidity() && terms.read();
    if (!agreed || create.isPending) return;
    const request = { ...change, level: level.name, ...agreed };
    const descendants = withDescendants ? unreachedDescendants(request, tree) : [];
    create.mutate(request, {
      onSuccess(override) {
        if (descendants.length > 0) include.mutate({ override, descendants });
        onDone();
      },
    });
  }

  return (
    <form ref={form} onKeyDown={onEnterInField} className="grid sm:grid-cols-[13rem_20.5rem]">
      <p className="col-span-full truncate border-b px-3 py-2 font-medium">{loggerLabel(node.name)}</p>
      <Toolbar.Root orientation="vertical" aria-label="Levels" className="grid content-start p-1 max-sm:grid-cols-2">
        {choices.map(({ level, pointless, cost, warnings }) => (
          <Toolbar.Button
            key={level.name}
            className={cx(ROW, level.name === pointedAt && "bg-hover")}
            aria-label={level.name}
            aria-describedby={`effect-of-${level.name}`}
            aria-current={level.name === logger.effectiveLevel}
            aria-disabled={pointless}
            data-suggested={level === suggested || undefined}
            onPointerMove={() => setPointedAt(level.name)}
            onFocus={() => setPointedAt(level.name)}
            onClick={() => !pointless && apply(level)}
          >
            <LevelName name={level.name} value={level.value} className="mr-auto text-xs" />
            {warnings.some(({ code }) => SHOWS_NOTHING.includes(code)) && (
              <TriangleAlert className="size-3 text-warning" />
            )}
            <span className="text-faint text-xs tabular-nums">
              {cost && `+${formatRate(cost.rate)}${cost.lowerBound ? " or more" : ""}`}
              {!cost && level.name === logger.configuredLevel && "configured"}
            </span>
            {level.name === logger.effectiveLevel && <Check className="text-muted" />}
            {create.isPending && create.variables.level === level.name && <Spinner />}
          </Toolbar.Button>
        ))}
        {(showAll || shown.length < levels.length) && (
          <Toolbar.Button className={cx(ROW, "text-faint text-xs hover:text-ink")} onClick={() => setShowAll(!showAll)}>
            {showAll ? "Fewer levels" : "More levels"}
          </Toolbar.Button>
        )}
      </Toolbar.Root>
      <div className="flex min-w-0 flex-col gap-2 p-3 pb-2 max-sm:order-1 max-sm:border-t sm:border-l">
        {destinationField}
        {terms.fields}
        {offerDescendants && (
          <label htmlFor="with-descendants" className="flex items-center gap-2 font-medium text-muted text-xs">
            <Switch id="with-descendants" checked={withDescendants} onCheckedChange={setWithDescendants} />
            Include descendants with their own level
          </label>
        )}
        {limitFields}
      </div>
      <div className="col-span-full grid border-t bg-sunken px-3 py-2 text-xs leading-5">
        {choices.map((choice) => (
          <Effect key={choice.level.name} {...choice} visible={choice.level.name === pointedAt} />
        ))}
        {create.error && (
          <Notice tone="danger" className="mt-2">
            {create.error.message}
          </Notice>
        )}
      </div>
    </form>
  );
}

/** The descriptions of all levels share one grid cell, so that the menu keeps its size as the pointer moves. */
function Effect({ level, effect, warnings, visible }: LevelPreview & { level: Level; visible: boolean }) {
  return (
    <div id={`effect-of-${level.name}`} className={cx("col-start-1 row-start-1", !visible && "invisible")}>
      <p className="text-muted">{effect}</p>
      {warnings.map(({ text }) => (
        <p key={text} className="wrap-anywhere text-warning">
          {text}
        </p>
      ))}
    </div>
  );
}
