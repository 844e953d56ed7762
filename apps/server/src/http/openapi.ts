import { problemSchema } from "@logtiller/shared/api/problem";
import { z } from "zod";
import { SESSION_COOKIE } from "../access/sessions.ts";
import { VERSION } from "../installation.ts";
import { type Route, successStatus } from "./route.ts";

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** Gathers the definitions that recursive schemas refer to, since a `$ref` in OpenAPI starts at the document's root. */
class Schemas {
  readonly components: Record<string, unknown> = {};

  convert(schema: z.ZodType, io: "input" | "output", name: string): JsonSchema {
    const json = JSON.stringify(z.toJSONSchema(schema, { io, unrepresentable: "any", override: allowNewFields(io) }));
    const rooted = json.replaceAll('"$ref":"#/$defs/', `"$ref":"#/components/schemas/${name}`);
    const { $schema: _dialect, $defs = {}, ...converted } = JSON.parse(rooted);
    for (const [key, definition] of Object.entries($defs)) this.components[name + key] = definition;
    return converted;
  }
}

/** Later releases add fields to answers, which a generated client must not refuse. */
function allowNewFields(io: "input" | "output") {
  return ({ jsonSchema }: { jsonSchema: JsonSchema }) => {
    if (io === "output" && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
    if (jsonSchema.format) delete jsonSchema.pattern;
  };
}

function operationId({ method, path }: Route): string {
  const words = path.replace("/api/v1", "").match(/[a-z]+/gi) ?? [];
  return method + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

function parameters(route: Route, schemas: Schemas) {
  const inPath = [...route.path.matchAll(/:(\w+)/g)].map(([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string" },
  }));
  const query = route.query && schemas.convert(route.query, "input", `${operationId(route)}Query`);
  const inQuery = Object.entries(query?.properties ?? {}).map(([name, schema]) => ({
    name,
    in: "query",
    required: query?.required?.includes(name) ?? false,
    schema,
  }));
  return [...inPath, ...inQuery];
}

function operation(route: Route, schemas: Schemas) {
  const id = operationId(route);
  const json = (schema: z.ZodType, io: "input" | "output") => ({
    "application/json": { schema: schemas.convert(schema, io, `${id}_${io}`) },
  });
  const content = route.response
    ? json(route.response, "output")
    : route.produces && Object.fromEntries(route.produces.map((type) => [type, {}]));
  return {
    operationId: id,
    summary: route.summary,
    description: route.description,
    tags: [route.tag],
    "x-access": route.access,
    security: route.access === "public" ? [] : undefined,
    parameters: parameters(route, schemas),
    requestBody: route.body && { required: true, content: json(route.body, "input") },
    responses: {
      [successStatus(route)]: { description: "Success", content },
      default: {
        description: "A problem",
        content: { "application/problem+json": { schema: { $ref: "#/components/schemas/Problem" } } },
      },
    },
  };
}

export function openApiDocument(routes: readonly Route[], basePath: string): Record<string, unknown> {
  const schemas = new Schemas();
  schemas.components.Problem = schemas.convert(problemSchema, "output", "Problem");
  const paths: Record<string, Record<string, unknown>> = {};
  for (const route of routes) {
    const path = route.path.replace(/:(\w+)/g, "{$1}");
    paths[path] = { ...paths[path], [route.method]: operation(route, schemas) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Logtiller", version: VERSION },
    servers: [{ url: basePath.slice(0, -1) || "/" }],
    security: [{ token: [] }, { session: [] }],
    paths,
    components: {
      schemas: schemas.components,
      securitySchemes: {
        token: { type: "http", scheme: "bearer" },
        session: { type: "apiKey", in: "cookie", name: SESSION_COOKIE },
      },
    },
  };
}
