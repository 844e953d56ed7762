import { textVariable } from "./variables.ts";

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** An entry of `OTEL_RESOURCE_ATTRIBUTES`, which is a list of `key=value`. The last of a key wins, as in the SDK. */
function resourceAttribute(name: string): string | undefined {
  const pairs = textVariable("OTEL_RESOURCE_ATTRIBUTES")?.split(",") ?? [];
  const values = pairs.flatMap((pair) => {
    const [key = "", ...rest] = pair.split("=");
    const value = rest.join("=").trim();
    return key.trim() === name ? decoded(value.replace(/^"(.*)"$/, "$1")).trim() || [] : [];
  });
  return values.at(-1);
}

export const otelServiceName = () => textVariable("OTEL_SERVICE_NAME") ?? resourceAttribute("service.name");

export const otelServiceVersion = () => resourceAttribute("service.version");
