// The package's entry points either cannot be bundled or build tables on import; this module does neither.
declare module "jsonc-parser/lib/esm/impl/parser.js" {
  export { parseTree, visit } from "jsonc-parser";
}
