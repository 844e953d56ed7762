import { loadOnce } from "./load-once.ts";

/** It is slow to load and rarely needed. For the comment to webpack, see `on-demand.ts`. */
export const loadRegexEngine = loadOnce(() => import(/* webpackMode: "eager" */ "./regex-engine.ts"));
