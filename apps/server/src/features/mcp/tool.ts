import type { ServiceRef } from "@logtiller/shared/service-ref";
import { z } from "zod";
import { invalidField } from "../../errors/problem.ts";
import type { Overrides } from "../overrides/overrides.ts";
import type { Answer } from "./answer.ts";
import type { Api } from "./api.ts";
import type { McpCaller } from "./caller.ts";

export interface ToolContext {
  readonly caller: McpCaller;
  readonly api: Api;
  readonly overrides: Overrides;
  /** Aborted when the client goes away. */
  readonly signal: AbortSignal;
}

export interface Tool<Input = unknown> {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  /** Strict, so that an argument which a model has made up is refused rather than ignored. */
  readonly input: z.ZodType<Input>;
  /** It is offered only to operators. */
  readonly writes?: boolean;
  run(input: Input, context: ToolContext): Promise<Answer>;
}

export const tool = <Input>(definition: Tool<Input>): Tool => definition;

export const ROOT_LABEL = "(root)";

export const serviceInput = z.string().max(400).describe("As list_services names it, such as prod/shop.");
export const scopeInput = z.string().max(400).describe("Such as prod/shop, or prod/ for every service of prod.");
export const loggerInput = z.string().max(1000).nullable();

export const loggerNamed = (text: string | null) => (text === ROOT_LABEL ? null : text);

/** The first slash ends the environment, so one within its name is written `%2F`. */
export const nameOf = ({ environment, service }: ServiceRef) => `${environment.replaceAll("/", "%2F")}/${service}`;

/** `service` is empty for a whole environment. @throws HttpProblem 400 */
export function readScope(text: string): ServiceRef {
  const slash = text.indexOf("/");
  if (slash < 1) throw invalidField("service", "Write it as environment/service, as list_services does");
  return { environment: text.slice(0, slash).replace(/%2F/gi, "/"), service: text.slice(slash + 1) };
}

/** @throws HttpProblem 400 */
export function readService(text: string): ServiceRef {
  const scope = readScope(text);
  if (scope.service === "") throw invalidField("service", "Name one service, such as prod/shop");
  return scope;
}
