import type { z } from "zod";
import type { ServiceRef } from "../service-ref.ts";
import { agentPackagesSchema } from "./agent-packages.ts";
import { auditExportParamsSchema, auditListSchema, auditParamsSchema } from "./audit.ts";
import { passwordChangeSchema, sessionSchema, setupSchema, signInSchema } from "./auth.ts";
import { captureListParamsSchema, captureListSchema, captureRequestSchema, captureSchema } from "./captures.ts";
import {
  bufferClearedSchema,
  contextParamsSchema,
  eventContextSchema,
  searchParamsSchema,
  searchResultSchema,
} from "./events.ts";
import {
  catalogSchema,
  configurationParamsSchema,
  differenceListSchema,
  instanceParamsSchema,
  previewRequestSchema,
  previewSchema,
  routeAnswerSchema,
  routeParamsSchema,
  testEventRequestSchema,
  testEventResultSchema,
} from "./inspect.ts";
import { appenderListSchema, loggerListSchema, loggerParamsSchema, serviceStatsSchema } from "./loggers.ts";
import {
  dismissalSchema,
  environmentOverrideRequestSchema,
  environmentOverrideSchema,
  overrideExtensionSchema,
  overrideFilterSchema,
  overrideListSchema,
  overrideRequestSchema,
  overrideSchema,
  resetParamsSchema,
} from "./overrides.ts";
import { overviewParamsSchema, overviewSchema, serviceActivitySchema } from "./overview.ts";
import { environmentListSchema, policySchema, serviceListSchema, serviceSchema } from "./services.ts";
import { countParamsSchema, propertyListSchema, statementListSchema } from "./statements.ts";
import { createdTokenSchema, tokenListSchema, tokenRequestSchema } from "./tokens.ts";
import { userChangeSchema, userListSchema, userRequestSchema, userSchema } from "./users.ts";

/**
 * The routes below `/api/v1` that clients call, with their schemas. The server enforces these very schemas, and the
 * console's calls are typed from them. `$S` stands for `/services/:environment/:name`.
 */
export const ENDPOINTS = {
  "GET /services": { response: serviceListSchema },
  "GET /overview": { query: overviewParamsSchema, response: overviewSchema },
  "GET $S": { response: serviceSchema },
  "DELETE $S": {},

  "GET $S/loggers": { query: loggerParamsSchema, response: loggerListSchema },
  "GET $S/appenders": { query: loggerParamsSchema, response: appenderListSchema },
  "GET $S/stats": { query: loggerParamsSchema, response: serviceStatsSchema },
  "GET $S/activity": { query: loggerParamsSchema, response: serviceActivitySchema },

  "POST $S/overrides": { body: overrideRequestSchema, response: overrideSchema },
  "GET $S/overrides": { response: overrideListSchema },
  "DELETE $S/overrides": { query: resetParamsSchema },
  "GET /overrides": { query: overrideFilterSchema, response: overrideListSchema },
  "GET /overrides/:id": { response: overrideSchema },
  "PATCH /overrides/:id": { body: overrideExtensionSchema, response: overrideSchema },
  "DELETE /overrides/:id": { query: resetParamsSchema },
  "POST /environments/:environment/overrides": {
    body: environmentOverrideRequestSchema,
    response: environmentOverrideSchema,
  },
  "DELETE /environments/:environment/overrides/:id": { query: resetParamsSchema },
  "POST /overrides/:id/dismiss": { body: dismissalSchema, response: overrideSchema },

  "GET $S/route": { query: routeParamsSchema, response: routeAnswerSchema },
  "POST $S/test-event": { body: testEventRequestSchema, response: testEventResultSchema },
  "GET $S/catalog": { query: instanceParamsSchema, response: catalogSchema },
  "POST $S/preview": { body: previewRequestSchema, response: previewSchema },
  "GET $S/differences": { query: instanceParamsSchema, response: differenceListSchema },
  "GET $S/configuration": { query: configurationParamsSchema },

  "GET /audit": { query: auditParamsSchema, response: auditListSchema },
  "GET /audit/export": { query: auditExportParamsSchema },

  "GET /environments": { response: environmentListSchema },
  "GET /environments/:environment/policy": { response: policySchema },
  "PUT /environments/:environment/policy": { body: policySchema, response: policySchema },

  "GET $S/events": { query: searchParamsSchema, response: searchResultSchema },
  "GET /environments/:environment/events": { query: searchParamsSchema, response: searchResultSchema },
  "GET $S/statements": { query: countParamsSchema, response: statementListSchema },
  "GET /environments/:environment/statements": { query: countParamsSchema, response: statementListSchema },
  "GET $S/properties": { query: countParamsSchema, response: propertyListSchema },
  "GET /environments/:environment/properties": { query: countParamsSchema, response: propertyListSchema },
  "GET $S/events/context": { query: contextParamsSchema, response: eventContextSchema },
  "DELETE $S/buffers/:buffer": { query: searchParamsSchema.pick({ instance: true }), response: bufferClearedSchema },

  "POST $S/captures": { body: captureRequestSchema, response: captureSchema },
  "POST /environments/:environment/captures": { body: captureRequestSchema, response: captureSchema },
  "GET /captures": { query: captureListParamsSchema, response: captureListSchema },
  "GET /captures/:id": { response: captureSchema },
  "GET /captures/:id/events": { query: searchParamsSchema.omit({ buffer: true }), response: searchResultSchema },
  "GET /captures/:id/statements": { query: countParamsSchema.omit({ buffer: true }), response: statementListSchema },
  "GET /captures/:id/properties": { query: countParamsSchema.omit({ buffer: true }), response: propertyListSchema },
  "GET /captures/:id/events/context": {
    query: contextParamsSchema.omit({ buffer: true }),
    response: eventContextSchema,
  },
  "DELETE /captures/:id": {},

  "GET /session": { response: sessionSchema },
  "POST /session": { body: signInSchema, response: sessionSchema },
  "PUT /session/password": { body: passwordChangeSchema, response: sessionSchema },
  "DELETE /session": {},
  "POST /setup": { body: setupSchema, response: sessionSchema },

  "GET /users": { response: userListSchema },
  "POST /users": { body: userRequestSchema, response: userSchema },
  "PATCH /users/:id": { body: userChangeSchema, response: userSchema },
  "DELETE /users/:id": {},

  "GET /agent-packages": { response: agentPackagesSchema },

  "GET /tokens": { response: tokenListSchema },
  "POST /tokens": { body: tokenRequestSchema, response: createdTokenSchema },
  "DELETE /tokens/:id": {},
} as const satisfies Record<`${Method} ${string}`, { query?: z.ZodType; body?: z.ZodType; response?: z.ZodType }>;

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
export type Endpoints = typeof ENDPOINTS;
export type Endpoint = keyof Endpoints;

/** The names of a path's `:name` segments. */
export type ParameterName<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | ParameterName<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

/** The values that fill in an endpoint's path. */
export type PathParams<Key> = Record<ParameterName<Key>, string> &
  (Key extends `${string}$S${string}` ? ServiceRef : unknown);

export type QueryOf<Key extends Endpoint> = Endpoints[Key] extends { query: infer Schema } ? z.input<Schema> : never;
export type BodyOf<Key extends Endpoint> = Endpoints[Key] extends { body: infer Schema } ? z.input<Schema> : never;
export type AnswerOf<Key extends Endpoint> = Endpoints[Key] extends { response: infer Schema }
  ? z.output<Schema>
  : undefined;
