import { INFO } from "@logtiller/shared/levels";
import { Checker } from "../../config/checker.ts";
import { refuseProblems } from "../../config/problems.ts";
import { createComponent } from "../../core/definitions.ts";

export function anEvent(fields = {}) {
  const time = Date.parse("2024-03-05T07:08:09.045Z");
  return { time, level: INFO, logger: "shop.cart", message: "order placed", properties: {}, ...fields };
}

/** A layout or filter from its configuration; `remote` as if it came from the console. */
export function create(kind, configuration, { remote = false } = {}) {
  const checker = new Checker(remote);
  const definition = checker.component(kind, configuration, []);
  refuseProblems(checker.problems);
  return createComponent(definition);
}
