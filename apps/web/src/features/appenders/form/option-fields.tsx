import type { Level } from "@logtiller/shared/levels";
import type { OptionSpec, OptionSpecs } from "@logtiller/shared/options";
import type { Catalog, ComponentDescription } from "@logtiller/shared/protocol/agent";
import type { Component } from "@logtiller/shared/protocol/common";
import type { ReactNode } from "react";
import { Field, Input } from "../../../ui/input.tsx";
import { LevelSelect } from "../../../ui/level-select.tsx";
import { Select } from "../../../ui/select.tsx";
import { optionLabel } from "../describe-options.ts";
import { ListEditor } from "./list-editor.tsx";

type Options = Record<string, unknown>;

/** What an agent says that it can build. */
export interface Vocabulary {
  catalog: Catalog;
  levels: readonly Level[];
}

interface Editing<Value> {
  value: Value;
  onChange(value: Value): void;
  vocabulary: Vocabulary;
}

export function Group({ legend, hint, children }: { legend: string; hint?: string; children: ReactNode }) {
  return (
    <fieldset className="col-span-full min-w-0">
      <legend className="font-medium">{legend}</legend>
      {hint && <p className="text-faint text-xs">{hint}</p>}
      <div className="mt-2 flex flex-col gap-3">{children}</div>
    </fieldset>
  );
}

/** A form for any options, built from their specs. An empty field leaves its option out. */
export function OptionFields({ specs, value, onChange, vocabulary }: Editing<Options> & { specs: OptionSpecs }) {
  const fields = Object.entries(specs).filter(([, spec]) => spec.type !== "code");
  if (fields.length === 0) return null;
  return (
    <div className="grid gap-3 sm:grid-cols-2">
      {fields.map(([name, spec]) => (
        <OptionField
          key={name}
          name={name}
          spec={spec}
          value={value[name]}
          onChange={(changed) => onChange({ ...value, [name]: changed })}
          vocabulary={vocabulary}
        />
      ))}
    </div>
  );
}

function OptionField({ name, spec, ...editing }: Editing<unknown> & { name: string; spec: OptionSpec }) {
  const { value, onChange, vocabulary } = editing;
  const label = optionLabel(name);
  const components = {
    layout: vocabulary.catalog.layouts,
    filter: vocabulary.catalog.filters,
    evaluator: vocabulary.catalog.evaluators ?? [],
  };
  switch (spec.type) {
    case "object":
      return (
        <Group legend={label} hint={spec.description}>
          <OptionFields {...editing} specs={spec.fields ?? {}} value={(value ?? {}) as Options} />
        </Group>
      );
    case "list":
      return (
        <Group legend={label} hint={spec.description}>
          <ListEditor<unknown>
            noun="Entry"
            items={(value ?? []) as unknown[]}
            onChange={onChange}
            blank={spec.fields ? {} : ""}
          >
            {(item, replace) =>
              spec.fields ? (
                <OptionFields specs={spec.fields} value={item as Options} onChange={replace} vocabulary={vocabulary} />
              ) : (
                <Input
                  aria-label={label}
                  required
                  className="w-full"
                  value={String(item)}
                  onChange={(event) => replace(event.target.value)}
                />
              )
            }
          </ListEditor>
        </Group>
      );
    case "layout":
    case "filter":
    case "evaluator":
      return (
        <Group legend={label} hint={spec.description}>
          <ComponentFields
            {...editing}
            label={`${label} type`}
            types={components[spec.type]}
            none="None"
            value={value as Component | undefined}
          />
        </Group>
      );
    default:
      return (
        <Field
          label={spec.required ? `${label} (required)` : label}
          hint={spec.description}
          className={/pattern/i.test(name) ? "col-span-full" : undefined}
        >
          {scalarControl(spec, editing)}
        </Field>
      );
  }
}

function scalarControl(spec: OptionSpec, { value, onChange, vocabulary }: Editing<unknown>) {
  const unset = { value: undefined, label: spec.default === undefined ? "Not set" : `Default (${spec.default})` };
  if (spec.type === "level") {
    return (
      <LevelSelect
        levels={vocabulary.levels}
        none={unset.label}
        value={value as string | undefined}
        onChange={onChange}
      />
    );
  }
  if (spec.type === "boolean" || spec.type === "enum") {
    const options = (spec.values ?? [true, false]).map((choice) => ({ value: choice, label: String(choice) }));
    return <Select options={[unset, ...options]} value={value as string | boolean | undefined} onChange={onChange} />;
  }
  const integer = spec.type === "integer";
  return (
    <Input
      type={integer ? "number" : spec.secret ? "password" : "text"}
      autoComplete={spec.secret ? "new-password" : "off"}
      className="font-mono text-xs"
      required={spec.required}
      min={spec.min}
      max={spec.max}
      placeholder={spec.default?.toString()}
      value={String(value ?? "")}
      onChange={({ target }) =>
        onChange(target.value === "" ? undefined : integer ? target.valueAsNumber : target.value)
      }
    />
  );
}

interface ComponentFieldsProps extends Editing<Component | undefined> {
  label: string;
  types: readonly ComponentDescription[];
  /** Offers no component at all, under this label. */
  none?: string;
}

/** The choice of a type, then that type's options. */
export function ComponentFields({ label, types, none, value, onChange, vocabulary }: ComponentFieldsProps) {
  const chosen = types.find(({ type }) => type === value?.type);
  const options = [
    ...(none ? [{ value: undefined, label: none }] : []),
    ...types.map(({ type }) => ({ value: type, label: type })),
    ...(value && !chosen
      ? [{ value: value.type, label: `${value.type} (the application's own)`, disabled: true }]
      : []),
  ];
  return (
    <div className="flex flex-col gap-3">
      <Field label={label} hint={chosen?.refusal ?? chosen?.description}>
        <Select options={options} value={value?.type} onChange={(type) => onChange(type ? { type } : undefined)} />
      </Field>
      {value && chosen && !chosen.refusal && (
        <OptionFields
          specs={chosen.options}
          value={value}
          onChange={(changed) => onChange({ ...changed, type: value.type })}
          vocabulary={vocabulary}
        />
      )}
    </div>
  );
}
