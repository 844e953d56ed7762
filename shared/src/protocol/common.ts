import { z } from "zod";
import { LIMITS } from "../limits.ts";

export const loggerNameSchema = z.string().max(LIMITS.loggerNameLength).nullable();
export const levelNameSchema = z.string().min(1).max(64);
export const levelSchema = z.object({ name: levelNameSchema, value: z.number() });
export const appenderNameSchema = z.string().min(1).max(200);

/** An appender, layout or filter as `configure` takes it: `type` beside its options. */
export const componentSchema = z.looseObject({ type: z.string().min(1).max(200) });
export type Component = z.infer<typeof componentSchema>;
