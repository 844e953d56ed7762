import type { Problem } from "@logtiller/shared/api/problem";

export const EXIT = { ok: 0, failed: 1, usage: 2, denied: 3, unreachable: 4, partial: 5 } as const;

export const EXIT_HELP = `
Exit codes:
  0  done                                3  the token is missing, wrong or not allowed
  1  the server refused or failed        4  the server cannot be reached
  2  a mistake in the command or query   5  done, but not on every instance`;

/** Ends a command with a message instead of a stack trace. */
export class Failure extends Error {
  constructor(
    readonly exitCode: number,
    message: string,
    /** Where in the query the mistake is. */
    readonly place?: { start: number; end: number },
  ) {
    super(message);
  }
}

export function failureOf({ status, detail, errors }: Problem): Failure {
  if (status === 401 || status === 403) return new Failure(EXIT.denied, detail);
  if (status === 502 || status === 503 || status === 504) return new Failure(EXIT.unreachable, detail);
  const { start, end, message = detail } = errors?.find((error) => error.field === "q") ?? {};
  if (start !== undefined && end !== undefined) return new Failure(EXIT.usage, message, { start, end });
  return new Failure(status === 400 ? EXIT.usage : EXIT.failed, detail);
}
