import { createPreference } from "../../lib/store.ts";

export const timeZone = createPreference("time-zone", ["local", "utc"]);
export const longLines = createPreference("long-lines", ["cut", "wrap"]);

export const toggleTimeZone = () => timeZone.set(timeZone.get() === "utc" ? "local" : "utc");
export const toggleWrap = () => longLines.set(longLines.get() === "wrap" ? "cut" : "wrap");
