import type { LoggerName } from "../logger-names.ts";
import { type StatementContent, statementText } from "./text.ts";

// An id is eight hexadecimal digits for the logger and level, and twelve for the text. So an agent can tell which calls
// an id could belong to before it has seen any of them. Only redacted text is hashed, so the hash need not hide it.

export const STATEMENT_ID = /^[\da-f]{20}$/;

const ORIGIN_DIGITS = 8;
const OFFSET = 0x811c9dc5 | 0;

/** 48 bits, from two variants of FNV-1a over UTF-16 code units. */
export function digestOf(text: string): number {
  let high = OFFSET;
  let low = OFFSET;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    high = Math.imul(high ^ unit, 0x01000193);
    high ^= high >>> 15;
    low = Math.imul(low ^ unit, 0x5bd1e995);
    low ^= low >>> 13;
  }
  return (high >>> 0) * 0x10000 + (low >>> 16);
}

const hex = (digest: number) =>
  Math.floor(digest / 0x1000000)
    .toString(16)
    .padStart(6, "0") + (digest % 0x1000000).toString(16).padStart(6, "0");

/** How the id of every statement of this logger and level begins. */
export function originOf(logger: LoggerName, level: string): string {
  return hex(digestOf(logger === null ? level : `${level} ${logger}`)).slice(0, ORIGIN_DIGITS);
}

export function statementId(logger: LoggerName, level: string, text: string): string {
  return originOf(logger, level) + hex(digestOf(text));
}

/** The `digestOf` the statement's text. */
export const digestIn = (id: string): number => Number.parseInt(id.slice(ORIGIN_DIGITS), 16);

/** The one of these levels at which the logger could have this statement. */
export function levelOfStatement<Named extends { readonly name: string }>(
  id: string,
  logger: LoggerName,
  levels: readonly Named[],
): Named | undefined {
  return levels.find(({ name }) => id.startsWith(originOf(logger, name)));
}

export interface StatementEvent extends StatementContent {
  readonly logger: LoggerName;
  readonly level: string;
}

export function statementOf(event: StatementEvent): { id: string; text: string } {
  const text = statementText(event);
  return { id: statementId(event.logger, event.level, text), text };
}

/** A test for the events of one statement. */
export function isOfStatement(id: string): (event: StatementEvent) => boolean {
  const digest = digestIn(id);
  return (event) => id.startsWith(originOf(event.logger, event.level)) && digestOf(statementText(event)) === digest;
}
