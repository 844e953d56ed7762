import type { ServiceRef } from "@logtiller/shared/service-ref";
import { useQueries, useQuery } from "@tanstack/react-query";
import {
  Activity,
  Archive,
  Box,
  CircleHelp,
  Gauge,
  History,
  Keyboard,
  ListTree,
  Monitor,
  Moon,
  PanelTop,
  Plug,
  Search,
  Settings,
  SlidersHorizontal,
  Sun,
} from "lucide-react";
import { useState } from "react";
import { useLocation, useNavigate } from "react-router";
import { loggersQuery, servicesQuery } from "../../api/services.ts";
import { type Command, pageCommands, shortcutSheetOpen } from "../../lib/commands.ts";
import { loggerLabel } from "../../lib/format.ts";
import { pages } from "../../lib/paths.ts";
import { theme } from "../../lib/theme.ts";
import { rank } from "./rank.ts";

/** Whose loggers are fetched: the open service, then the others in order. */
const MOST_TREES = 25;

export interface Entry extends Command {
  detail?: string;
}

const SECTIONS = { appenders: "Appenders", buffers: "Buffers", instances: "Instances", changes: "Changes" } as const;

const SETTINGS: Entry[] = [
  {
    label: "Shortcuts and search syntax",
    detail: "Help",
    icon: Keyboard,
    shortcut: "?",
    run: () => shortcutSheetOpen.set(true),
  },
  { label: "Use the dark theme", icon: Moon, run: () => theme.set("dark") },
  { label: "Use the light theme", icon: Sun, run: () => theme.set("light") },
  { label: "Use the system's theme", icon: Monitor, run: () => theme.set("system") },
];

const placeOf = ({ environment, service }: ServiceRef) => `${environment} / ${service}`;

/** What the palette offers for the typed text, by heading. */
export function useEntries(typed: string): [heading: string, entries: Entry[]][] {
  const navigate = useNavigate();
  const { pathname } = useLocation();
  const [here] = useState(pageCommands);
  const { data = [] } = useQuery(servicesQuery);
  const isOpen = (service: ServiceRef) => `${pathname}/`.startsWith(`${pages.service(service)}/`);
  const services = data.toSorted((a, b) => Number(isOpen(b)) - Number(isOpen(a)));
  const running = services.filter(({ instances }) => instances.some((one) => one.connected)).slice(0, MOST_TREES);
  const trees = useQueries({ queries: running.map((service) => loggersQuery(service)) });
  const text = typed.trim();

  const go = (label: string, icon: Entry["icon"], to: string, detail?: string): Entry => ({
    label,
    icon,
    detail,
    run: () => navigate(to),
  });
  // Enter on pasted text searches the first: the one that is open, else the one with the most services.
  const weight = (environment: string) =>
    services.reduce((sum, service) => {
      if (service.environment !== environment) return sum;
      return sum + (isOpen(service) || pathname === pages.search(environment) ? services.length : 1);
    }, 0);
  const environments = [...new Set(services.map((service) => service.environment))].sort(
    (a, b) => weight(b) - weight(a),
  );

  const everyLogger = running.flatMap((service, index) =>
    (text ? (trees[index]?.data?.loggers ?? []) : []).map(({ name }) => ({
      label: loggerLabel(name),
      detail: placeOf(service),
      name,
      service,
    })),
  );
  const loggers = rank(everyLogger, text, 6).flatMap(({ label, detail, name: logger, service }, index) => {
    const open = (dialog?: string) => pages.service(service, { logger, dialog });
    const entry = go(label, ListTree, open(), detail);
    if (index > 0) return [entry];
    return [
      entry,
      go(`Set the level of ${label}`, Gauge, open("level"), detail),
      go(`Why don't I see logs of ${label}?`, CircleHelp, open("route"), detail),
    ];
  });
  const serviceEntries = services.map((service) => go(service.name, Box, pages.service(service), service.environment));
  const pageEntries = [
    ...environments.map((environment) => go(`Search ${environment}`, Search, pages.search(environment))),
    go("Overview", Activity, pages.overview),
    go("Overrides", SlidersHorizontal, pages.overrides),
    go("Captures", Archive, pages.captures),
    go("Audit trail", History, pages.audit),
    go("Connect an application", Plug, pages.connect),
    go("Settings: users, tokens and environments", Settings, pages.settings),
    ...(text ? services : []).flatMap((service) =>
      Object.entries(SECTIONS).map(([section, label]) =>
        go(label, PanelTop, pages.section(service, section as keyof typeof SECTIONS), placeOf(service)),
      ),
    ),
  ];
  const searches = (text ? environments.slice(0, 4) : []).map((environment) =>
    go(`Search ${environment} for “${text}”`, Search, pages.search(environment, { q: text })),
  );

  const named = rank(serviceEntries, text, 6);
  const groups: [string, Entry[]][] = [
    ["Services", named],
    ["Pages", rank(pageEntries, text, 8)],
    ["Loggers", loggers],
    ["Actions", rank([...here, ...SETTINGS], text, 14)],
  ];
  // Enter takes the first entry, so the group with the best match leads.
  const leaders = groups.flatMap(([heading, entries]) => (entries[0] ? [{ ...entries[0], heading, entries }] : []));
  const ordered = rank(leaders, text, leaders.length).map(({ heading, entries }): [string, Entry[]] => [
    heading,
    entries,
  ]);
  return searches.length > 0 ? [...ordered, ["Events", searches]] : ordered;
}
