import type { AccessRule } from "../../access/rules.ts";
import { type Html, html, prose } from "./html.ts";
import { type Definitions, fields, type Schema } from "./schema.ts";
import { STYLE } from "./style.ts";

type Content = Record<string, { schema?: Schema }>;

interface Operation {
  operationId: string;
  summary: string;
  description?: string;
  tags: string[];
  "x-access": AccessRule;
  parameters: { name: string; in: string; required: boolean; schema: Schema }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

export interface OpenApi {
  info: { version: string };
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Definitions };
}

type Entry = Operation & { method: string; path: string };

const PLACES = {
  service: "in this service",
  environment: "in this environment",
  anywhere: "wherever it applies",
  server: "in every environment",
};

function accessText(rule: AccessRule): string {
  if (rule === "any-token") return "Any token may call it, even an agent token.";
  if (rule === "public") return "Needs no token.";
  return rule === "signed-in" ? "Needs any API token." : `Needs the ${rule.role} role ${PLACES[rule.in]}.`;
}

function example({ method, path, requestBody, "x-access": access }: Entry): string {
  return [
    `curl${method === "get" ? "" : ` -X ${method.toUpperCase()}`} "$LOGTILLER_URL${path}"`,
    access !== "public" && '-H "Authorization: Bearer $LOGTILLER_TOKEN"',
    requestBody && '-H "Content-Type: application/json" -d @body.json',
  ]
    .filter(Boolean)
    .join(" \\\n  ");
}

const breakable = (path: string) => path.split(/(?=\/)/).map((segment) => html`${segment}<wbr>`);

function operation(entry: Entry, definitions: Definitions): Html {
  const query = entry.parameters.filter((parameter) => parameter.in === "query");
  const querySchema = {
    properties: Object.fromEntries(query.map(({ name, schema }) => [name, schema])),
    required: query.filter(({ required }) => required).map(({ name }) => name),
  };
  const body = (content: Content | undefined, input: boolean) =>
    Object.entries(content ?? {}).map(([type, { schema }]) =>
      schema ? fields(schema, definitions, input) : html`<p><code>${type}</code></p>`,
    );
  const answers = Object.entries(entry.responses).filter(([status]) => status !== "default");
  return html`<details id="${entry.operationId}">
    <summary><span class="method ${entry.method}">${entry.method.toUpperCase()}</span> <code>${breakable(entry.path)}</code>
      <span class="note">${prose(entry.summary)}</span></summary>
    <div>
      <p>${prose(entry.description)} ${accessText(entry["x-access"])}</p>
      <pre>${example(entry)}</pre>
      ${query.length > 0 && html`<h3>Query parameters</h3>${fields(querySchema, definitions, true)}`}
      ${entry.requestBody && html`<h3>Body</h3>${body(entry.requestBody.content, true)}`}
      ${answers.map(([status, { content }]) => html`<h3>Answer: ${status}</h3>${body(content, false)}`)}
    </div>
  </details>`;
}

/** The OpenAPI document as one page, with no script and nothing to fetch. */
export function docsPage({ info, paths, components }: OpenApi, basePath: string, nonce: string): string {
  const entries = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, details]): Entry => ({ ...details, method, path })),
  );
  const tags = [...new Set(entries.flatMap((entry) => entry.tags))];
  const anchor = (tag: string) => tag.toLowerCase().replace(/\W+/g, "-");
  const section = (tag: string) => html`<h2 id="${anchor(tag)}">${tag}</h2>
    ${entries.filter(({ tags }) => tags.includes(tag)).map((entry) => operation(entry, components.schemas))}`;
  return html`<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
  <title>Logtiller API</title><link rel="icon" href="data:,"><style nonce="${nonce}">${STYLE}</style>
</head>
<body>
  <header>
    <h1>Logtiller API</h1>
    <p>Version ${info.version} · <a href="${basePath}api/v1/openapi.json">OpenAPI document</a> ·
      <a href="${basePath}">Console</a></p>
    <p>Send an API token as <code>Authorization: Bearer TOKEN</code>. Times are ISO 8601 in UTC, and the root logger is
      <code>null</code>. Later releases may add fields to answers.</p>
    <nav aria-label="Topics">${[...tags, "Errors"].map((tag) => html`<a href="#${anchor(tag)}">${tag}</a>`)}</nav>
  </header>
  <main>
    ${tags.map(section)}
    <h2 id="errors">Errors</h2>
    <p>Every error is <code>application/problem+json</code>.</p>
    ${fields(components.schemas.Problem ?? {}, components.schemas, false)}
  </main>
</body>
</html>`.text;
}
