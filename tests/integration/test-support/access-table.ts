// Who may use each route and socket event. Written from docs/access.md, never derived from what the server declares.
// Every request is about the service prod/shop.

/** The grant of each API token. */
export const GRANTS = {
  viewer: { role: "viewer" },
  operator: { role: "operator" },
  admin: { role: "admin" },
  shopViewer: { role: "viewer", environment: "prod", service: "shop" },
  shopOperator: { role: "operator", environment: "prod", service: "shop" },
  shopAdmin: { role: "admin", environment: "prod", service: "shop" },
  prodAdmin: { role: "admin", environment: "prod" },
  bankViewer: { role: "viewer", environment: "prod", service: "bank" },
  bankOperator: { role: "operator", environment: "prod", service: "bank" },
  bankAdmin: { role: "admin", environment: "prod", service: "bank" },
  stagingAdmin: { role: "admin", environment: "staging" },
};

export const EVERYONE = ["anonymous", "revoked", "agent", "bankAgent", ...Object.keys(GRANTS)];

const signedIn = Object.keys(GRANTS);
const admins = ["admin", "prodAdmin", "shopAdmin"];
const operators = [...admins, "operator", "shopOperator"];
const prodOperators = ["admin", "prodAdmin", "operator"];
const viewers = [...operators, "viewer", "shopViewer"];
const bankStaff = ["bankViewer", "bankOperator", "bankAdmin"];
const outsiders = [...bankStaff, "stagingAdmin"];

export interface Rule {
  /** They get the answer. Everyone else is refused. */
  readonly allowed: string[];
  /** They are not refused, but their answer has nothing of prod/shop, which that of the allowed has. */
  readonly filtered?: string[];
  /** What the allowed get, when it is no 2xx. */
  readonly status?: number;
  readonly query?: string;
  /** The route that makes the thing which `:id` names, if that is not the usual one. */
  readonly madeBy?: string;
  readonly body?: object | (() => object);
}

const $S = "/api/v1/services/:environment/:name";
const $E = "/api/v1/environments/:environment";
const list = { allowed: viewers, filtered: outsiders };
const debug = { logger: "shop.payments", level: "DEBUG" };
const context = "instance=INSTANCE&time=2000-01-01T00:00:00Z&seq=0";
const shopUser = { password: "a long password", grants: [GRANTS.shopViewer] };

export const ROUTES: Record<string, Rule> = {
  "GET /healthz": { allowed: EVERYONE },
  "GET /readyz": { allowed: EVERYONE },
  "GET /metrics": { allowed: ["viewer", "operator", "admin"] },
  "GET /agent/logtiller.tgz": { allowed: [...signedIn, "agent", "bankAgent"] },
  "GET /agent/dotnet/:file": { allowed: [...signedIn, "agent", "bankAgent"], status: 404 },
  "GET /api/v1/agent-packages": { allowed: [...signedIn, "agent", "bankAgent"] },
  "GET /api/v1/openapi.json": { allowed: signedIn },
  "GET /api/v1/docs": { allowed: signedIn },

  "GET /api/v1/session": { allowed: EVERYONE },
  "POST /api/v1/session": { allowed: EVERYONE, status: 400 },
  "DELETE /api/v1/session": { allowed: EVERYONE },
  "POST /api/v1/setup": { allowed: EVERYONE, status: 400 },
  "GET /api/v1/session/sso": { allowed: EVERYONE, status: 404 },
  "GET /api/v1/session/sso/callback": { allowed: EVERYONE, status: 404 },
  "PUT /api/v1/session/password": { allowed: signedIn, status: 400 },

  "GET /api/v1/users": { allowed: admins, filtered: ["bankAdmin", "stagingAdmin"] },
  "POST /api/v1/users": { allowed: admins, body: () => ({ name: `user-${Math.random()}`, ...shopUser }) },
  "PATCH /api/v1/users/:id": { allowed: admins, body: { disabled: true } },
  "DELETE /api/v1/users/:id": { allowed: admins },
  "GET /api/v1/tokens": { allowed: admins, filtered: ["bankAdmin", "stagingAdmin"] },
  "POST /api/v1/tokens": { allowed: admins, body: { kind: "api", name: "made", grants: [GRANTS.shopViewer] } },
  "DELETE /api/v1/tokens/:id": { allowed: admins },

  "GET /api/v1/environments": { allowed: signedIn },
  [`GET ${$E}/policy`]: { allowed: [...viewers, ...bankStaff] },
  [`PUT ${$E}/policy`]: { allowed: ["admin", "prodAdmin"], body: { requireReason: false, maxTtlMs: null } },

  "GET /api/v1/services": list,
  "GET /api/v1/overview": list,
  [`GET ${$S}/activity`]: { allowed: viewers },
  [`GET ${$S}`]: { allowed: viewers },
  [`DELETE ${$S}`]: { allowed: admins, status: 409 },
  [`GET ${$S}/loggers`]: { allowed: viewers },
  [`GET ${$S}/appenders`]: { allowed: viewers },
  [`GET ${$S}/stats`]: { allowed: viewers },
  [`GET ${$S}/route`]: { allowed: viewers, query: "level=DEBUG" },
  [`GET ${$S}/catalog`]: { allowed: viewers },
  [`GET ${$S}/differences`]: { allowed: viewers },
  [`GET ${$S}/configuration`]: { allowed: viewers },
  [`POST ${$S}/preview`]: { allowed: operators, body: { layout: { type: "Simple" } } },
  [`POST ${$S}/test-event`]: { allowed: operators, body: debug },

  [`POST ${$S}/overrides`]: { allowed: operators, body: debug },
  [`GET ${$S}/overrides`]: { allowed: viewers },
  "GET /api/v1/overrides": list,
  "GET /api/v1/overrides/:id": { allowed: viewers },
  "PATCH /api/v1/overrides/:id": { allowed: operators, body: { ttl: "1h" } },
  "DELETE /api/v1/overrides/:id": { allowed: operators },
  [`POST ${$E}/overrides`]: { allowed: prodOperators, body: { level: "DEBUG", when: { trace_id: "7" } } },
  [`DELETE ${$E}/overrides/:id`]: { allowed: prodOperators, madeBy: `POST ${$E}/overrides` },
  "POST /api/v1/overrides/:id/dismiss": { allowed: operators, status: 409, body: {} },
  [`DELETE ${$S}/overrides`]: { allowed: operators },
  [`GET ${$S}/actuator/loggers`]: { allowed: viewers },
  [`GET ${$S}/actuator/loggers/:logger`]: { allowed: viewers },
  [`POST ${$S}/actuator/loggers/:logger`]: { allowed: operators, body: { configuredLevel: "debug" } },
  "GET /api/v1/audit": list,
  "GET /api/v1/audit/export": list,

  [`GET ${$S}/events`]: { allowed: viewers },
  [`GET ${$S}/events/context`]: { allowed: viewers, query: context },
  [`GET ${$S}/statements`]: { allowed: viewers },
  [`GET ${$S}/properties`]: { allowed: viewers },
  [`GET ${$E}/statements`]: { allowed: viewers, filtered: bankStaff },
  [`GET ${$E}/properties`]: { allowed: viewers, filtered: bankStaff },
  [`GET ${$E}/events`]: { allowed: viewers, filtered: bankStaff },
  [`DELETE ${$S}/buffers/:buffer`]: { allowed: operators },
  [`POST ${$S}/captures`]: { allowed: operators, body: {} },
  [`POST ${$E}/captures`]: { allowed: operators, filtered: ["bankOperator", "bankAdmin"], body: {} },
  "GET /api/v1/captures": list,
  "GET /api/v1/captures/:id": { allowed: viewers },
  "GET /api/v1/captures/:id/events": { allowed: viewers },
  "GET /api/v1/captures/:id/statements": { allowed: viewers },
  "GET /api/v1/captures/:id/properties": { allowed: viewers },
  "GET /api/v1/captures/:id/events/context": { allowed: viewers, query: context },
  "DELETE /api/v1/captures/:id": { allowed: operators },

  "POST /mcp": {
    ...list,
    body: { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "list_services", arguments: {} } },
  },
};

export const CONSOLE_EVENTS: Record<string, Rule> = {
  "tail.start": { allowed: viewers, body: { id: "t", environment: "prod", service: "shop" } },
  "tail.stop": { allowed: signedIn, body: { id: "t" } },
};

/** What the server tells a console unasked. */
export const HEARS_OF_SHOP = viewers;

export const AGENT_EVENTS: Record<string, Rule> = {
  report: { allowed: ["agent"] },
  "tail.batch": { allowed: ["agent"] },
  capture: { allowed: ["agent"] },
};
