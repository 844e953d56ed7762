import type { LayoutType } from "../core/components.ts";
import { jsonLayout } from "./json.ts";

export const BUILT_IN_LAYOUTS: readonly LayoutType[] = [jsonLayout];
