// Everything that needs re2js, as one module to load on demand.
export { compileSteppedRegex } from "@logtiller/shared/query/re2";
export { RE2JS } from "re2js";
