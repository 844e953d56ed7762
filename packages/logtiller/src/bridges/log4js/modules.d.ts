// log4js has no types for its inner modules; `internals.ts` gives them.
declare module "log4js/lib/*";
