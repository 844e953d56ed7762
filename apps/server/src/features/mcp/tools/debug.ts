import { DEBUG } from "@logtiller/shared/levels";
import { conditionSchema, type OverrideSettings } from "@logtiller/shared/protocol/overrides";
import { holdersOf } from "@logtiller/shared/rules/holders";
import { INCLUDE_DESCENDANTS } from "@logtiller/shared/rules/level-warnings";
import { without } from "@logtiller/shared/rules/supersede";
import { warningsByText } from "@logtiller/shared/rules/warnings/by-text";
import { z } from "zod";
import { HttpProblem } from "../../../errors/problem.ts";
import { describeOverride } from "../../overrides/describe.ts";
import { type OverrideRow, settingsOf } from "../../overrides/stored.ts";
import type { McpCaller } from "../caller.ts";
import { loggerInput, loggerNamed, ROOT_LABEL, readService, serviceInput, tool } from "../tool.ts";

const MAX_MINUTES = 15;
const DEFAULT_MS = 10 * 60_000;
const BUDGET = { events: 100_000, perSecond: 5000 };
/** Far below a service's limit, so that models cannot leave people without room for an override. */
const MAX_PER_SERVICE = 10;

/**
 * Any scope and duration counts here. An override that would not replace another can still lie over it.
 * @throws HttpProblem 409
 */
function requireRoom(caller: McpCaller, settings: OverrideSettings, active: readonly OverrideRow[]): void {
  const overlapping = active.filter((row) => {
    const earlier = settingsOf(row);
    return without(earlier, settings) !== earlier;
  });
  const other = overlapping.find(({ mcpCaller }) => mcpCaller !== caller.key);
  if (other) {
    const what = `${other.createdBy} has already set ${describeOverride(other)}`;
    throw new HttpProblem(409, `Nothing was changed: ${what}, and that is left alone. Read the events that it gives.`);
  }
  if (active.filter(({ mcpCaller }) => mcpCaller !== null).length - overlapping.length >= MAX_PER_SERVICE) {
    throw new HttpProblem(409, `A service can have ${MAX_PER_SERVICE} overrides through MCP. End one with end_debug.`);
  }
}

const isOwn = (id: string, caller: McpCaller) => (row: OverrideRow) => row.id === id && row.mcpCaller === caller.key;

export const debugLogger = tool({
  name: "debug_logger",
  title: "Turn on DEBUG for a logger",
  description:
    "Records a logger's DEBUG events, and those of its descendants, from now on. They are kept for Logtiller only: the " +
    `application's own output does not change. It ends by itself within ${MAX_MINUTES} minutes, or sooner past ` +
    `${BUDGET.events} events or ${BUDGET.perSecond} a second on an instance. Choose the narrowest logger that will do, ` +
    "and call end_debug when you are done.",
  writes: true,
  input: z.strictObject({
    service: serviceInput,
    logger: loggerInput.describe(`Its name from list_loggers, or ${ROOT_LABEL}.`),
    reason: z.string().trim().min(1).max(1000).describe("What you are looking for. People read it in the audit trail."),
    minutes: z.number().int().min(1).max(MAX_MINUTES).optional().describe("10 by default."),
    when: conditionSchema
      .optional()
      .describe(
        'Only for one customer or request, such as {"userId":"u7"}, {"trace_id":"…"} or {"baggage.tenant":"x"}.',
      ),
  }),
  async run({ service: named, logger, reason, minutes, when }, { api, caller, overrides }) {
    const service = readService(named);
    const { policy, instances } = await api("GET $S", service);
    caller.require("operator", service);
    if (!instances.some(({ connected }) => connected)) {
      throw new HttpProblem(409, "Nothing was changed, because no instance of this service is connected.");
    }
    const ttlMs = minutes ? minutes * 60_000 : Math.min(DEFAULT_MS, policy.maxTtlMs ?? DEFAULT_MS);
    const settings = { logger: loggerNamed(logger), level: DEBUG.name, consoleOnly: true, when };
    const override = await overrides.create(
      service,
      { ...settings, ttl: `${ttlMs / 1000}s`, budget: BUDGET, reason },
      caller,
      { mcpCaller: caller.key, check: (active) => requireRoom(caller, settings, active) },
    );

    const others = override.instances.filter(({ state }) => state !== "applied");
    const applied = override.instances.length - others.length;
    const [first] = others;
    if (first && applied === 0 && others.every(({ state }) => state === "failed")) {
      await overrides.resetIn([service], caller, "Every instance refused it", isOwn(override.id, caller));
      throw new HttpProblem(409, `Every instance refused it, so it was withdrawn. One says: ${first.reason}`);
    }
    const warnings = warningsByText(override).map(({ text }) =>
      text.replace(INCLUDE_DESCENDANTS, "Call debug_logger by name"),
    );
    return {
      notes: [
        `It is in force on ${applied} of ${override.instances.length} instances. Earlier DEBUG events were not recorded.`,
        warnings.length > 0 && "It may not have the effect that you want. See warnings.",
      ],
      data: { id: override.id, expiresAt: override.expiresAt, warnings, notApplied: others },
    };
  },
});

export const endDebug = tool({
  name: "end_debug",
  title: "End your own DEBUG",
  description: "Ends an override that this token made with debug_logger. What it has recorded can still be searched.",
  writes: true,
  input: z.strictObject({ id: z.string().max(100).describe("The id that debug_logger gave.") }),
  async run({ id }, { api, caller, overrides }) {
    const own = isOwn(id, caller);
    const row = await overrides.find(id, caller);
    if (own(row) && !row.endedAt) await overrides.resetIn([row], caller, undefined, own);
    const override = await api("GET /overrides/:id", { id });
    if (!own(row) || !override.ended) {
      throw new HttpProblem(
        403,
        "This token did not make that override with debug_logger, or a person has extended it.",
      );
    }
    const mayStillHold = holdersOf(override);
    return {
      notes: [
        row.endedAt ? "It had already ended." : "It has ended.",
        mayStillHold.length > 0 && "Some instances have not confirmed that. It runs out there by itself.",
      ],
      data: { ended: override.ended, mayStillHold },
    };
  },
});
