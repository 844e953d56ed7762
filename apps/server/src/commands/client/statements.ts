import type { Override } from "@logtiller/shared/api/overrides";
import type { Statement, StatementList } from "@logtiller/shared/api/statements";
import { formatBytes } from "@logtiller/shared/bytes";
import { WARN } from "@logtiller/shared/levels";
import type { Keep } from "@logtiller/shared/protocol/overrides";
import { describeEffect, formatShare, RECENTLY } from "@logtiller/shared/statements/effect";
import { STATEMENT_ID } from "@logtiller/shared/statements/id";
import { InvalidArgumentError } from "commander";
import { ROOT_LABEL, type Scope, scopeRoute, type Target } from "./arguments.ts";
import { EXIT, Failure } from "./failure.ts";
import { describeOutcome, remarkOnOutcome } from "./level.ts";
import type { Client } from "./run.ts";
import { remarkOnCoverage, type SearchOptions } from "./search.ts";
import { clean, count, levelStyle, remark, table } from "./terminal.ts";

const TEXT_LENGTH = 160;

export function parseStatementId(text: string): string {
  const id = text.toLowerCase().replace(/^statement:/, "");
  if (STATEMENT_ID.test(id)) return id;
  throw new InvalidArgumentError("An id has 20 hexadecimal digits. `logtiller statements` lists them.");
}

export function parseKeep(text: string): Keep {
  if (text === "none" || text === "all") return text;
  const perSecond = Number(/^(\d{1,9})(?:\/s)?$/.exec(text)?.[1]);
  if (perSecond > 0) return { perSecond };
  throw new InvalidArgumentError("Write none, all, or a rate such as 5/s.");
}

function statementTable({ paint }: Client, { service }: Scope, { statements, total }: StatementList): string {
  const shortened = (text: string) => (text.length > TEXT_LENGTH ? `${text.slice(0, TEXT_LENGTH)}…` : text);
  const rows = statements.map((statement) => [
    statement.id,
    statement.count.toLocaleString("en"),
    formatShare(statement.count, total.count),
    formatBytes(statement.bytes),
    paint(levelStyle(statement.levelValue), clean(statement.level)),
    clean(`${service === undefined ? `${statement.service} ` : ""}${statement.logger ?? ROOT_LABEL}`),
    clean(shortened(statement.text)),
  ]);
  return rows.length > 0 ? table([["ID", "COUNT", "SHARE", "SIZE", "LEVEL", "LOGGER", "STATEMENT"], ...rows]) : "";
}

export async function listStatements(
  client: Client,
  scope: Scope,
  q: string,
  options: SearchOptions & { capture?: string },
) {
  const { limit, instance, buffer, from, to, capture } = options;
  const source = capture === undefined ? scopeRoute(scope) : `captures/${encodeURIComponent(capture)}`;
  const list = await client.api.get<StatementList>(`${source}/statements`, { q, limit, instance, buffer, from, to });
  await client.show(list, () => statementTable(client, scope, list));
  if (list.other.count > 0 && !client.json) remark(`${count(list.other.count, "event")} came from other statements.`);
  return remarkOnCoverage(list, list.statements.length);
}

export interface KeepOptions {
  for?: string;
  instance?: string;
  reason?: string;
  consoleOnly?: boolean;
  yes?: boolean;
}

/** The statement is looked up in the buffers, which give its logger and text. */
export async function keepStatement(
  { api, show }: Client,
  target: Target,
  id: string,
  keep: Keep,
  options: KeepOptions,
) {
  const { instance, reason, consoleOnly } = options;
  const countOf = (q: string) => api.get<StatementList>(`${scopeRoute(target)}/statements`, { q, instance });
  const find = ({ statements }: StatementList): Statement | undefined => statements.find((each) => each.id === id);
  const [all, recent, ever] = await Promise.all([
    countOf(RECENTLY),
    countOf(`${RECENTLY} statement:${id}`),
    countOf(`statement:${id}`),
  ]);
  const statement = find(ever);
  if (!statement) {
    remarkOnCoverage(ever, 1);
    throw new Failure(EXIT.failed, `No instance has an event of the statement ${id} in its buffer.`);
  }
  if (keep !== "all" && statement.levelValue >= WARN.value && !options.yes) {
    const problem = `This statement logs at ${statement.level}, and alerts may depend on it. Add --yes to hold it back.`;
    throw new Failure(EXIT.usage, problem);
  }

  const { logger, text: statementText } = statement;
  const request = { logger, statement: id, statementText, keep, consoleOnly, instance, reason, ttl: options.for };
  const override = await api.post<Override>(`${scopeRoute(target)}/overrides`, request);
  await show(override, () => describeOutcome(override));
  const effect =
    keep !== "all" && !override.ended && describeEffect(keep, find(recent), all.total, all.instances.length);
  if (effect) remark(effect);
  return remarkOnOutcome(override);
}
