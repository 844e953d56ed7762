import { ENDPOINTS, type Endpoint, type Endpoints, type ParameterName } from "@logtiller/shared/api/endpoints";
import type { ServiceRef } from "@logtiller/shared/service-ref";
import type { Request, Response } from "express";
import type { z } from "zod";
import type { Caller } from "../access/caller.ts";
import type { AccessRule } from "../access/rules.ts";

export const API = "/api/v1";
export const SERVICE = `${API}/services/:environment/:name` as const;

type Located<Key> = Key extends `${infer Verb} ${infer Path}`
  ? {
      method: Lowercase<Verb>;
      path: Path extends `$S${infer Rest}` ? `${typeof SERVICE}${Rest}` : `${typeof API}${Path}`;
    }
  : never;

/** The method, path and schemas of a route that clients share with the server, to spread into `route`. */
export function endpoint<Key extends Endpoint>(key: Key): Located<Key> & Endpoints[Key] {
  const [method, path] = key.split(" ") as [string, string];
  const located = { method: method.toLowerCase(), path: path.startsWith("$S") ? SERVICE + path.slice(2) : API + path };
  return { ...(located as Located<Key>), ...ENDPOINTS[key] };
}

export interface Call<Path, Access, Query, Body> {
  readonly params: Record<ParameterName<Path>, string>;
  readonly query: Query;
  readonly body: Body;
  readonly caller: Access extends "public" | "any-token" ? undefined : Caller;
  /** The service that the path names. It exists. */
  readonly service: Access extends { in: "service" } ? ServiceRef : undefined;
  /** Aborted when the client goes away before the answer. */
  readonly signal: AbortSignal;
  readonly request: Request;
  readonly response: Response;
}

export interface RouteDefinition<Path, Access, Query, Body, Answer> {
  readonly method: "get" | "post" | "put" | "patch" | "delete";
  /** Below the base path, with `:name` for parameters. */
  readonly path: Path;
  readonly summary: string;
  readonly description?: string;
  /** The heading that the API docs list it under. */
  readonly tag: string;
  readonly access: Access;
  readonly query?: z.ZodType<Query>;
  readonly body?: z.ZodType<Body>;
  /** The JSON that `handle` returns. */
  readonly response?: z.ZodType<Answer>;
  /** In place of `response`: the media types that `handle` itself writes to `call.response`. */
  readonly produces?: readonly string[];
  /** 200 by default, or 204 when there is no answer. */
  readonly status?: number;
  handle(call: Call<Path, Access, Query, Body>): NoInfer<Answer> | Promise<NoInfer<Answer>>;
}

export type Route = Omit<RouteDefinition<string, AccessRule, unknown, unknown, unknown>, "handle"> & {
  handle(call: object): unknown;
};

/** Declares a route. Its access rule and schemas are enforced before `handle` runs, and make up the OpenAPI document. */
export function route<
  const Path extends string,
  const Access extends AccessRule,
  Query = undefined,
  Body = undefined,
  Answer = void,
>(definition: RouteDefinition<Path, Access, Query, Body, Answer>): Route {
  return definition as Route;
}

export function successStatus({ status, response, produces }: Route): number {
  return status ?? (response || produces ? 200 : 204);
}
