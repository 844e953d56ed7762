import { API, type Route, route } from "../../http/route.ts";
import { docsPage, type OpenApi } from "./page.ts";

export function apiDocsRoute(document: () => unknown, basePath: string): Route {
  return route({
    method: "get",
    path: `${API}/docs`,
    summary: "This API as a page to read",
    tag: "Operations",
    access: "signed-in",
    produces: ["text/html"],
    handle({ response }) {
      response.type("html").send(docsPage(document() as OpenApi, basePath, response.locals.nonce));
    },
  });
}
