import type { OptionSpecs } from "@logtiller/shared/options";
import { MASK } from "@logtiller/shared/options";
import { describeCause } from "../../core/faults.ts";
import { BUFFER_OPTIONS, type BufferOptions } from "../buffering/batch-buffer.ts";
import { batchingAppender } from "../buffering/batching.ts";
import { defineAppender } from "../support/define.ts";
import { TIMEOUT_OPTION } from "../support/outbox.ts";
import { checkDriver, type DatabaseConnection, type DatabaseDriver, findDriver } from "./driver.ts";
import { type Parameter, parameterValue, prepareCall, prepareStatement } from "./statement.ts";

interface AdoNetOptions extends BufferOptions {
  readonly driver?: DatabaseDriver;
  readonly connectionType?: string;
  readonly connectionString?: string;
  readonly connectionStringName?: string;
  readonly appSettingsKey?: string;
  readonly commandText: string;
  readonly commandType: "Text" | "StoredProcedure";
  readonly parameters?: readonly Parameter[];
  readonly useTransactions: boolean;
  readonly timeout: number;
}

const DECIDED_BY_COLUMN = "Has no effect: the column decides.";

const PARAMETER_FIELDS: OptionSpecs = {
  parameterName: { type: "string", required: true, description: "As the command has it, such as @message." },
  dbType: { type: "string", description: "With a numeric type or Boolean, such as Int32, text is converted." },
  size: { type: "integer", description: "Longer text is cut to this many characters." },
  precision: { type: "integer", description: DECIDED_BY_COLUMN },
  scale: { type: "integer", description: DECIDED_BY_COLUMN },
  layout: { type: "layout", takesPattern: true, required: true, description: "Makes the value from the event." },
};

function connectionStringOf({ connectionString, connectionStringName, appSettingsKey }: AdoNetOptions) {
  const variable = connectionStringName ?? appSettingsKey;
  if (connectionString !== undefined || variable === undefined) return connectionString;
  if (process.env[variable] !== undefined) return process.env[variable];
  throw new Error(`The environment variable ${variable}, which is to hold the connection string, is not set`);
}

/** Faults are shown in the console, and drivers quote the connection string in theirs. */
function withoutSecret(cause: unknown, secret: string | undefined): unknown {
  const message = describeCause(cause);
  return secret && message.includes(secret) ? new Error(message.replaceAll(secret, MASK)) : cause;
}

async function inTransaction(connection: DatabaseConnection, work: () => Promise<void>): Promise<void> {
  const step = async (name: "begin" | "commit" | "rollback") =>
    connection[name] ? connection[name]() : connection.execute(name.toUpperCase(), []);
  await step("begin");
  try {
    await work();
    await step("commit");
  } catch (cause) {
    // The first failure is the one that explains.
    await step("rollback").catch(() => undefined);
    throw cause;
  }
}

/** Closes the connection once: when the work ends, or when it is given up. */
async function using(connection: DatabaseConnection, signal: AbortSignal, work: () => Promise<void>): Promise<void> {
  try {
    signal.throwIfAborted();
    await new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason));
      work().then(resolve, reject);
    });
  } finally {
    await connection.close?.(signal.aborted);
  }
}

export const adoNetAppender = defineAppender<AdoNetOptions>({
  type: "AdoNet",
  description: "Inserts batches of events into a database, through a driver that the application supplies.",
  usesLayout: false,
  options: {
    driver: { type: "code", description: "The database driver." },
    connectionType: { type: "string", description: "Names a driver given to registerDatabaseDriver()." },
    connectionString: { type: "string", secret: true, description: "Passed to the driver." },
    connectionStringName: { type: "string", description: "An environment variable that holds the connection string." },
    appSettingsKey: { type: "string", description: "The same as connectionStringName." },
    commandText: {
      type: "string",
      required: true,
      description: "The statement for each event, or a procedure's name.",
    },
    commandType: {
      type: "enum",
      values: ["Text", "StoredProcedure"],
      default: "Text",
      description: "What commandText is.",
    },
    parameters: { type: "list", aliases: ["parameter"], fields: PARAMETER_FIELDS, description: "The bound values." },
    useTransactions: { type: "boolean", default: true, description: "Write each batch in one transaction." },
    reconnectOnError: { type: "boolean", description: "Has no effect: each batch connects afresh." },
    timeout: TIMEOUT_OPTION,
    ...BUFFER_OPTIONS,
  },
  create(options, context) {
    const { commandText, commandType, parameters = [], useTransactions, timeout } = options;
    if (options.driver) checkDriver(options.driver);
    const prepare = commandType === "Text" ? prepareStatement : prepareCall;
    const appender = batchingAppender(options, context, {
      timeout,
      async send(events, signal) {
        const driver = options.driver ?? findDriver(options.connectionType);
        const statement = prepare(commandText, parameters, (position) => driver.placeholder?.(position) ?? "?");
        const rows = events.map((event) => statement.parameters.map((parameter) => parameterValue(parameter, event)));
        const connectionString = connectionStringOf(options);
        try {
          const connection = await driver.connect(connectionString);
          const insert = async () => {
            for (const row of rows) {
              signal.throwIfAborted();
              await connection.execute(statement.sql, row);
            }
          };
          await using(connection, signal, useTransactions ? () => inTransaction(connection, insert) : insert);
        } catch (cause) {
          throw withoutSecret(cause, connectionString);
        }
      },
    });
    return { ...appender, needsLocation: parameters.some(({ layout }) => layout.needsLocation) };
  },
});
