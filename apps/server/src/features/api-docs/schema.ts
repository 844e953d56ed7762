import { type Html, html, prose } from "./html.ts";

/** The parts of JSON Schema that the page shows. */
export interface Schema {
  type?: string | string[];
  description?: string;
  format?: string;
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  minimum?: number;
  maximum?: number;
  maxLength?: number;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  $ref?: string;
}

export type Definitions = Record<string, Schema>;

const variants = (schema: Schema) => schema.anyOf ?? schema.oneOf;
const valuesOf = ({ additionalProperties: values }: Schema) => (typeof values === "object" ? values : undefined);

function typeName(schema: Schema): string {
  const choices = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (choices) return choices.map((choice) => JSON.stringify(choice)).join(" | ");
  const union = variants(schema);
  if (union) return [...new Set(union.map(typeName))].join(" | ");
  if (schema.items) return `array of ${typeName(schema.items)}`;
  const values = !schema.properties && valuesOf(schema);
  if (values) return `map of ${typeName(values)}`;
  return schema.format ?? [schema.type ?? (schema.$ref ? "object" : "any")].flat().join(" | ");
}

function constraints(schema: Schema, required: boolean): string {
  const { minimum, maximum, maxLength } = schema;
  const isBound = (limit?: number) => limit !== undefined && Math.abs(limit) < 1e12;
  return [
    required && "required",
    schema.default !== undefined && `default ${JSON.stringify(schema.default)}`,
    isBound(minimum) && `at least ${minimum}`,
    isBound(maximum) && `at most ${maximum}`,
    isBound(maxLength) && `up to ${maxLength} characters`,
  ]
    .filter(Boolean)
    .join(", ");
}

/**
 * An object's fields as a nested list, looking through arrays, maps and unions. A schema that contains itself is
 * listed once. Only what a caller sends has `input` set, and shows its limits.
 */
export function fields(schema: Schema, definitions: Definitions, input: boolean, within: string[] = []): Html {
  if (schema.$ref) {
    const target = definitions[schema.$ref.split("/").at(-1) ?? ""];
    return target && !within.includes(schema.$ref)
      ? fields(target, definitions, input, [...within, schema.$ref])
      : html``;
  }
  if (!schema.properties) {
    const inner = variants(schema) ?? [schema.items ?? valuesOf(schema)];
    return html`${inner.map((part) => part && fields(part, definitions, input, within))}`;
  }
  const rows = Object.entries(schema.properties).map(([name, field]) => {
    const required = schema.required?.includes(name) ?? false;
    return html`<li><code>${name}</code> <span class="type">${typeName(field)}</span>
      <span class="note">${input ? constraints(field, required) : !required && "optional"}</span>
      ${field.description && html`<p>${prose(field.description)}</p>`}${fields(field, definitions, input, within)}</li>`;
  });
  return html`<ul class="fields">${rows}</ul>`;
}
