import express, { type Request, type Response } from "express";
import { isTooDeep, MAX_NESTING } from "../nesting.ts";
import { HttpProblem, invalidField } from "./problem.ts";

const MAX_BODY_KIB = 256;

// Whatever the content type, so that `curl -d` works. Forms from other sites are stopped by the origin check.
const parseJson = express.json({ limit: MAX_BODY_KIB * 1024, type: () => true, strict: false });

/** The request's JSON; an empty object when it has no body. */
export async function readBody(request: Request, response: Response): Promise<unknown> {
  const error = await new Promise<(Error & { type?: string }) | undefined>((done) =>
    parseJson(request, response, done),
  );
  if (error?.type === "entity.too.large") throw new HttpProblem(413, `The body is larger than ${MAX_BODY_KIB} KiB.`);
  // The parser's own message quotes the body, which may hold a password.
  if (error?.type === "entity.parse.failed") throw invalidField("body", "It is not valid JSON");
  if (error) throw error;
  if (isTooDeep(request.body, MAX_NESTING / 2)) throw invalidField("body", "It is nested too deeply");
  return request.body === undefined ? {} : request.body;
}
