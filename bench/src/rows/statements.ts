import assert from "node:assert/strict";
import type { Override } from "@logtiller/shared/api/overrides";
import type { StatementList } from "@logtiller/shared/api/statements";
import { summarise } from "../compare.ts";
import type { StatementSettings, StatementTurn } from "../contenders/statements.ts";
import { withScope } from "../processes.ts";
import type { Contender, Row } from "../row.ts";
import { registered, startServer, until } from "../server.ts";

const CALLS = 10_000;

/** Two copies of a program take short turns. Only one has the override, and the other is the baseline. */
function withOneMuted(name: string, library: StatementSettings["library"]): Contender {
  return {
    name,
    measure: ({ quick }) =>
      withScope(async (scope) => {
        const server = await startServer(scope);
        const start = () => {
          const program = scope.start("statements", { library }, registered(server.connection));
          return (turn: StatementTurn) => program.ask<{ microseconds: number; written: number }>(turn);
        };
        const count = () => server.api<StatementList>(`${server.service}/statements`).catch(() => undefined);
        const muted: StatementTurn = { logger: "gated", message: "muted", calls: 1 };
        const overridden = start();
        await overridden(muted);
        await until("the statement", async () => (await count())?.statements.length === 1);
        const { statements, instances } = (await count()) as StatementList;
        const request = { logger: "gated", statement: statements[0]?.id, keep: "none", instance: instances[0]?.id };
        await server.api<Override>(`${server.service}/overrides`, request);
        await until("the mute", async () => (await overridden(muted)).written === 0);
        const baseline = start();

        const kinds = [
          { measure: "another logger", logger: "other", message: "new", differences: [] as number[] },
          { measure: "seen before", logger: "gated", message: "seen", differences: [] as number[] },
          { measure: "new", logger: "gated", message: "new", differences: [] as number[] },
        ] as const;
        // The kinds take turns too, so that both copies are compiled for the same mix.
        for (let turn = 0; turn < (quick ? 9 : 41); turn++) {
          for (const { logger, message, differences } of kinds) {
            const [without, muting] = [
              await baseline({ logger, message, calls: CALLS }),
              await overridden({ logger, message, calls: CALLS }),
            ];
            assert.deepEqual([without.written, muting.written], [CALLS, CALLS]);
            differences.push(muting.microseconds - without.microseconds);
          }
        }
        return Object.fromEntries(
          kinds.map(({ measure, differences }) => [measure, summarise(differences.slice(2)).median]),
        );
      }),
  };
}

/** Another logger runs no further code, so its limit is only the noise of the measurement. */
const LIMITS = { "another logger": 0.15, "seen before": 1, new: 3 };

/** Both agents are held to the same limits. */
export const mutingRow = (id: string, statement: string, contenders: Contender[]): Row => ({
  id,
  work: `CPU time that muting one ${statement} adds to each call of its logger and level, by whether the message is new`,
  units: { "another logger": "µs", "seen before": "µs", new: "µs" },
  rounds: { full: 3, quick: 0 },
  contenders,
  targets: contenders.flatMap(({ name }) =>
    Object.entries(LIMITS).map(([measure, valueAtMost]) => ({ subject: name, measure, valueAtMost })),
  ),
});

export const statementControl = mutingRow("statement-control", "statement", [
  withOneMuted("Logtiller", "logtiller"),
  withOneMuted("pino", "pino"),
  withOneMuted("pino, with a format string", "pino-format"),
  withOneMuted("winston", "winston"),
  withOneMuted("log4js", "log4js"),
]);
