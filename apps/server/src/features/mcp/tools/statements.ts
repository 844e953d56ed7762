import { z } from "zod";
import { shorten } from "../answer.ts";
import { missingFrom } from "../events.ts";
import { ROOT_LABEL, readScope, scopeInput, tool } from "../tool.ts";
import { NOBODY_ANSWERED, queryInput } from "./events.ts";

export const listStatements = tool({
  name: "list_statements",
  title: "Count events by log statement",
  description:
    "Counts every recent event that matches, by the log statement that wrote it, most frequent first. It shows what a " +
    "service is saying in far fewer words than its events. Search for statement:ID to read those of one.",
  input: z.strictObject({
    service: scopeInput,
    query: queryInput,
    limit: z.number().int().min(1).max(100).default(30),
  }),
  async run({ service, query: q, limit }, { api }) {
    const scope = readScope(service);
    const counted = scope.service
      ? await api("GET $S/statements", scope, { q, limit })
      : await api("GET /environments/:environment/statements", scope, { q, limit });
    const { note, unanswered } = missingFrom(counted);
    const { instances, other, total } = counted;
    return {
      notes: [
        instances.length === 0 && NOBODY_ANSWERED,
        note,
        other.count > 0 &&
          `${other.count} of the ${total.count} matches are of rarer statements, which are not listed.`,
      ],
      data: {
        statements: counted.statements.map(({ count, level, logger, text, example, service, id }) => ({
          count,
          level,
          logger: logger ?? ROOT_LABEL,
          text: shorten(text, 200),
          example: example === text ? undefined : shorten(example, 200),
          service,
          statement: id,
        })),
        unanswered,
      },
    };
  },
});
