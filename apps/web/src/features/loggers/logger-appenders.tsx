import type { ApiLogger } from "@logtiller/shared/api/loggers";
import { useQuery } from "@tanstack/react-query";
import { CornerLeftUp, Plus, X } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { appendersQuery } from "../../api/services.ts";
import { cx } from "../../lib/cx.ts";
import { loggerLabel } from "../../lib/format.ts";
import { pages } from "../../lib/paths.ts";
import type { Abilities } from "../../service/abilities.ts";
import { useLockedAppenders } from "../../service/locked-appenders.ts";
import { type LoggerNode, stateOf } from "../../service/logger-tree.ts";
import { reachedAppenders } from "../../service/reached-appenders.ts";
import { useServiceScope } from "../../service/service-scope.ts";
import { IconButton } from "../../ui/button.tsx";
import { Menu, MenuItem, MenuLabel } from "../../ui/menu.tsx";
import { Switch } from "../../ui/toggles.tsx";
import { ChangeDialog, type ChangeDialogProps } from "../overrides/change-dialog.tsx";
import { levelValue } from "./level/cost.ts";

const CHIP = "inline-flex h-6 items-center gap-1 rounded-md border px-1.5";

/** Where the logger's events go, with attach and detach for its own appenders. */
export function LoggerAppenders({ node, abilities }: { node: LoggerNode; abilities: Abilities }) {
  const { service, instance } = useServiceScope();
  const { data: appenders = [] } = useQuery(appendersQuery(service, instance));
  const locks = useLockedAppenders(service, instance);
  const [change, setChange] = useState<Omit<ChangeDialogProps, "onClose">>();
  const { name: logger, library, effectiveLevel, appenders: own, configuredAppenders = own } = stateOf(node);
  const label = loggerLabel(logger);
  const reached = reachedAppenders(node);
  const attachable = new Map(
    appenders
      .filter((appender) => appender.library === library && !own.includes(appender.name))
      .filter(({ name }) => !locks.get(name)?.dedicated)
      .map(({ name, type }) => [name, type]),
  );

  const attach = (name: string) =>
    setChange({
      title: `Attach ${name} to ${label}`,
      description: reached.some((appender) => appender.name === name)
        ? `${name} already gets these events through an ancestor, so it will get each of them twice.`
        : `${name} will get the events of this logger and its descendants.`,
      settings: { logger, attach: [name] },
      submitLabel: "Attach",
    });
  const detach = (name: string) =>
    setChange({
      title: `Detach ${name} from ${label}`,
      description: `${name} will no longer get events through this logger.`,
      settings: { logger, detach: [name] },
      submitLabel: "Detach",
    });

  return (
    <>
      {reached.length === 0 && <span className="text-muted">none</span>}
      {reached.map(({ name, from }) => {
        const inherited = from !== node;
        const threshold = appenders.find((appender) => appender.name === name)?.threshold;
        const hides =
          (levelValue(threshold, abilities.levels) ?? -Infinity) >
          (levelValue(effectiveLevel, abilities.levels) ?? Infinity);
        const added = !inherited && !configuredAppenders.includes(name);
        return (
          <span
            key={`${from.depth} ${name}`}
            title={inherited ? `Attached to ${loggerLabel(from.name)}` : added ? "Attached by an override" : undefined}
            className={cx(
              CHIP,
              inherited ? "text-muted" : added ? "border-accent/40 text-accent" : "border-line-strong",
            )}
          >
            {inherited && <CornerLeftUp className="size-3 text-faint" />}
            <Link
              to={pages.section(service, "appenders", { instance, logger, appender: name })}
              className="-mx-1 flex h-6 min-w-6 items-center justify-center px-1 hover:underline"
            >
              {name}
            </Link>
            {hides && (
              <span title={`Its threshold hides ${effectiveLevel}`} className="text-2xs text-faint">
                {threshold} and up
              </span>
            )}
            {!inherited && abilities.can("attach") && !locks.get(name)?.through.has(logger) && (
              <IconButton label={`Detach ${name}`} size="icon-sm" className="-mr-1.5" onClick={() => detach(name)}>
                <X className="size-3" />
              </IconButton>
            )}
          </span>
        );
      })}
      {configuredAppenders
        .filter((name) => !own.includes(name))
        .map((name) => (
          <del
            key={name}
            title="Detached by an override"
            className={cx(CHIP, "border-accent/40 border-dashed text-accent")}
          >
            {name}
          </del>
        ))}
      {abilities.can("attach") && attachable.size > 0 && (
        <Menu
          align="start"
          trigger={
            <IconButton label="Attach an appender" size="icon-sm">
              <Plus />
            </IconButton>
          }
        >
          <MenuLabel>Attach to {label}</MenuLabel>
          {[...attachable].map(([name, type]) => (
            <MenuItem key={name} onSelect={() => attach(name)}>
              {name} <span className="ml-auto pl-4 text-faint text-xs">{type}</span>
            </MenuItem>
          ))}
        </Menu>
      )}
      {change && <ChangeDialog {...change} onClose={() => setChange(undefined)} />}
    </>
  );
}

export function AdditivitySwitch({ logger, abilities }: { logger: ApiLogger; abilities: Abilities }) {
  const [wanted, setWanted] = useState<boolean>();
  const overridden = logger.configuredAdditivity !== undefined;
  return (
    <>
      {abilities.can("additivity") && (
        <Switch aria-label="Additivity" checked={logger.additivity} onCheckedChange={setWanted} />
      )}
      <span className={overridden ? "text-accent" : "text-muted"}>{logger.additivity ? "on" : "off"}</span>
      {wanted !== undefined && (
        <ChangeDialog
          title={`Turn additivity ${wanted ? "on" : "off"} for ${loggerLabel(logger.name)}`}
          description={
            wanted
              ? "Its events will also reach the appenders of its ancestors."
              : `Its events will no longer reach the appenders of its ancestors.${logger.appenders.length === 0 ? " It has none of its own, so only this console will get them." : ""}`
          }
          settings={{ logger: logger.name, additivity: wanted }}
          submitLabel={wanted ? "Turn on" : "Turn off"}
          onClose={() => setWanted(undefined)}
        />
      )}
    </>
  );
}
