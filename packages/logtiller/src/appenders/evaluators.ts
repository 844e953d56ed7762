import type { EvaluatorType } from "../core/components.ts";

export const BUILT_IN_EVALUATORS: readonly EvaluatorType[] = [];
