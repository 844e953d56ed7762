import { fieldWithProtoKey, PROTO_KEY_MESSAGE } from "@logtiller/shared/api/proto-key";
import express, { type Request, type Response } from "express";
import { HttpProblem, invalidField } from "../errors/problem.ts";
import { isTooDeep, MAX_NESTING } from "../lib/nesting.ts";

const MAX_BODY_KIB = 256;

// Whatever the content type, so that `curl -d` works. Forms from other sites are stopped by the origin check.
// As text, because Express takes JSON only in Unicode, and Java's HTTP clients declare ISO-8859-1 by default.
const readText = express.text({ limit: MAX_BODY_KIB * 1024, type: () => true });

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's own message quotes the body, which may hold a password.
    throw invalidField("body", "It is not valid JSON");
  }
}

/** The request's JSON; an empty object when it has no body. */
export async function readBody(request: Request, response: Response): Promise<unknown> {
  const error = await new Promise<(Error & { type?: string }) | undefined>((done) => readText(request, response, done));
  if (error?.type === "entity.too.large") throw new HttpProblem(413, `The body is larger than ${MAX_BODY_KIB} KiB.`);
  if (error) throw error;
  const body = parseJson(request.body || "{}");
  if (isTooDeep(body, MAX_NESTING / 2)) throw invalidField("body", "It is nested too deeply");
  const field = fieldWithProtoKey(body);
  if (field) throw invalidField(field.join(".") || "body", PROTO_KEY_MESSAGE);
  return body;
}
