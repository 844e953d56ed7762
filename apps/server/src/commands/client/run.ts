import { Api, type ConnectionOptions } from "./api.ts";
import { Failure } from "./failure.ts";
import { clean, exitWhenPipeCloses, type Paint, painter, print, remark, safeJson } from "./terminal.ts";

export interface ClientOptions extends ConnectionOptions {
  json?: boolean;
}

export interface Client {
  readonly api: Api;
  readonly json: boolean;
  readonly paint: Paint;
  /** Prints the value with `--json`, and otherwise the text, if there is any. */
  show(value: unknown, text: () => string): Promise<void>;
}

/** Runs one command, which returns its exit code. A syntax error is shown at its position in `query`. */
export async function run(options: ClientOptions, command: (client: Client) => Promise<number>, query = "") {
  exitWhenPipeCloses();
  const json = options.json === true;
  const show = async (value: unknown, text: () => string) => {
    const output = json ? safeJson(value, 2) : text();
    if (output) await print(output);
  };
  try {
    process.exitCode = await command({ api: new Api(options), json, paint: painter(process.stdout), show });
  } catch (failure) {
    if (!(failure instanceof Failure)) throw failure;
    remark(`error: ${failure.message}`);
    if (failure.place) {
      const { start, end } = failure.place;
      const width = (from: number, to: number) => [...clean(query.slice(from, to))].length;
      remark(`  ${query}`);
      remark(`  ${" ".repeat(width(0, start))}${"^".repeat(Math.max(1, width(start, end)))}`);
    }
    process.exitCode = failure.exitCode;
  }
}
