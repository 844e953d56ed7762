import { describeHealth, total } from "@logtiller/shared/api/overview";
import { isWithin } from "@logtiller/shared/logger-names";
import { describeSettings } from "@logtiller/shared/rules/settings";
import { z } from "zod";
import { missingFrom } from "../events.ts";
import { loggerInput, loggerNamed, nameOf, ROOT_LABEL, readService, serviceInput, tool } from "../tool.ts";
import { NOBODY_ANSWERED } from "./events.ts";

const messagesOf = (notices: readonly { message: string }[]) =>
  notices.length > 0 ? notices.map(({ message }) => message) : undefined;

export const listServices = tool({
  name: "list_services",
  title: "List services and their health",
  description:
    "Lists the services that this token may see, troubled ones first, with their events, warnings, errors and crashes " +
    "over the last 15 minutes. Start here.",
  input: z.strictObject({ environment: z.string().max(100).optional().describe("Only this one, such as prod.") }),
  async run({ environment }, { api, caller }) {
    const { services, time } = await api("GET /overview", {}, { environment });
    return {
      notes: [services.some(({ complete }) => !complete) && "Some counts are only lower bounds. See their notices."],
      data: {
        services: services.map((health) => {
          const service = { environment: health.environment, service: health.name };
          return {
            service: nameOf(service),
            status: health.status,
            health: describeHealth(health, time),
            instances: health.instances,
            events: total(health.events),
            warnings: total(health.warnings),
            errors: total(health.errors),
            crashes: health.crashes || undefined,
            activeOverrides: health.activeOverrides || undefined,
            mayDebug: caller.may("operator", service),
            notices: messagesOf(health.notices),
          };
        }),
      },
    };
  },
});

export const listLoggers = tool({
  name: "list_loggers",
  title: "List a service's loggers",
  description:
    "Lists a service's loggers with their levels and their warnings and errors over the last 15 minutes, failing ones " +
    "first, and the overrides that are active. Names form a tree by their dots: a.b inherits the level of a, unless " +
    "it has its own.",
  input: z.strictObject({
    service: serviceInput,
    logger: loggerInput.default(null).describe("Only this logger and its descendants."),
  }),
  async run({ service: named, logger }, { api }) {
    const service = readService(named);
    const [tree, activity, { overrides }] = await Promise.all([
      api("GET $S/loggers", service),
      api("GET $S/activity", service),
      api("GET $S/overrides", service),
    ]);
    const counts = new Map(activity.loggers.map((each) => [each.name, each]));
    const loggers = tree.loggers
      .filter(({ name }) => isWithin(name, loggerNamed(logger)) && !(name && tree.missingLoggers.includes(name)))
      .map(({ name, effectiveLevel, configuredLevel, consoleLevel, locked, hidden, differences }) => ({
        name: name ?? ROOT_LABEL,
        level: effectiveLevel,
        hasOwnLevel: configuredLevel !== null || undefined,
        logtillerOnlyLevel: consoleLevel,
        errors: counts.get(name)?.errors || undefined,
        warnings: counts.get(name)?.warnings || undefined,
        locked,
        hidden,
        instancesDiffer: differences && true,
      }))
      .sort((a, b) => (b.errors ?? 0) - (a.errors ?? 0) || (b.warnings ?? 0) - (a.warnings ?? 0));
    const { note, unanswered } = missingFrom(tree);
    return {
      notes: [
        tree.threshold === null && NOBODY_ANSWERED,
        note,
        tree.omittedLoggers > 0 && `The service has ${tree.omittedLoggers} more loggers than it reports.`,
        activity.notices.length > 0 && "The counts are only lower bounds. See notices.",
      ],
      data: {
        notices: messagesOf([...tree.notices, ...activity.notices]),
        overrides: overrides.map((override) => {
          const { id, createdBy, expiresAt } = override;
          return { id, sets: describeSettings(override), createdBy, expiresAt };
        }),
        loggers,
        unanswered,
      },
    };
  },
});
