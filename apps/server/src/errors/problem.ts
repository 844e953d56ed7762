import { STATUS_CODES } from "node:http";
import type { Problem } from "@logtiller/shared/api/problem";
import type { z } from "zod";
import { logger } from "../lib/log.ts";
import { databaseOutage, describeOutage } from "../storage/outage.ts";

const log = logger("http");

type FieldError = NonNullable<Problem["errors"]>[number];

/** A refusal that the caller is told, as `application/problem+json`. */
export class HttpProblem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly errors?: FieldError[],
  ) {
    super(detail);
  }
}

const MAX_FIELD_ERRORS = 10;

export function invalidFields(errors: FieldError[]): HttpProblem {
  const shown = errors.slice(0, MAX_FIELD_ERRORS);
  return new HttpProblem(400, shown.map(({ field, message }) => `${field}: ${message}`).join("; "), shown);
}

/** A 400 that names the field. `span` points into its text. */
export function invalidField(field: string, message: string, span?: { start: number; end: number }): HttpProblem {
  return invalidFields([{ field, message, ...span }]);
}

function fieldErrors(issue: z.core.$ZodIssue, whole: string): FieldError[] {
  const name = (path: PropertyKey[]) => path.map(String).join(".").slice(0, 200) || whole;
  if (issue.code === "unrecognized_keys") {
    return issue.keys.map((key) => ({ field: name([...issue.path, key]), message: "There is no such field" }));
  }
  return [{ field: name(issue.path), message: issue.message }];
}

/** @throws HttpProblem that names each field at fault, or `whole` when the value as a whole is wrong. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, whole: string): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw invalidFields(result.error.issues.flatMap((issue) => fieldErrors(issue, whole)));
}

function explain(error: unknown): HttpProblem {
  if (error instanceof HttpProblem) return error;
  const outage = databaseOutage(error);
  if (outage) {
    log.debug("The database is unavailable", error);
    return new HttpProblem(503, `${describeOutage(outage)} Active overrides stay in force; try again shortly.`);
  }
  // Express and its middleware mark the caller's mistakes with a status.
  const { status, message } = Object(error);
  if (status >= 400 && status < 500)
    return new HttpProblem(status, status === 404 ? "There is no such file." : message);
  log.error("A request failed", error);
  return new HttpProblem(500, "The server failed unexpectedly. Its log has the details.");
}

/** What to tell the caller about any error. An unexpected one is logged, and none of it is told. */
export function toProblem(error: unknown): Problem {
  const { status, message, errors } = explain(error);
  return { type: "about:blank", title: STATUS_CODES[status] ?? "Error", status, detail: message, errors };
}
