import type { Component } from "@logtiller/shared/protocol/common";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { previewQuery } from "../../../api/inspect.ts";
import { cleanText } from "../../../lib/clean-text.ts";
import { useSettled } from "../../../lib/use-settled.ts";
import { useServiceScope } from "../../../service/service-scope.ts";
import { Field } from "../../../ui/input.tsx";
import { LevelSelect } from "../../../ui/level-select.tsx";
import { ListEditor } from "./list-editor.tsx";
import { ComponentFields, Group, type Vocabulary } from "./option-fields.tsx";

const PREVIEW_LENGTH = 2000;

/** What can be changed on an appender that is running. */
export interface Tuning {
  threshold?: string;
  filters?: Component[];
  layout?: Component;
}

interface TuningFieldsProps {
  value: Tuning;
  onChange(value: Tuning): void;
  vocabulary: Vocabulary;
  offer: Record<keyof Tuning, boolean>;
}

export function TuningFields({ value, onChange, vocabulary, offer }: TuningFieldsProps) {
  const { catalog, levels } = vocabulary;
  const [firstFilter] = catalog.filters;
  return (
    <>
      {offer.threshold && (
        <Field label="Threshold" hint="The appender drops events below this level, whatever their logger allows.">
          <LevelSelect
            levels={levels}
            placeholder="None"
            value={value.threshold}
            onChange={(threshold) => onChange({ ...value, threshold })}
          />
        </Field>
      )}
      {offer.filters && firstFilter && (
        <Group legend="Filter chain" hint="Asked in order. The first to accept or deny an event decides.">
          <ListEditor<Component>
            noun="Filter"
            items={value.filters ?? []}
            onChange={(filters) => onChange({ ...value, filters })}
            blank={{ type: firstFilter.type }}
          >
            {(filter, replace) => (
              <ComponentFields
                label="Filter type"
                types={catalog.filters}
                value={filter}
                onChange={(changed) => changed && replace(changed)}
                vocabulary={vocabulary}
              />
            )}
          </ListEditor>
        </Group>
      )}
      {offer.layout && (
        <Group legend="Layout">
          <ComponentFields
            label="Layout type"
            types={catalog.layouts}
            none={value.layout ? undefined : "The appender's default"}
            value={value.layout}
            onChange={(layout) => onChange({ ...value, layout })}
            vocabulary={vocabulary}
          />
          {value.layout && <LayoutPreview layout={value.layout} />}
        </Group>
      )}
    </>
  );
}

/** An instance formats one of its recent events, so the preview is what the appender would really write. */
function LayoutPreview({ layout }: { layout: Component }) {
  const { service, instance } = useServiceScope();
  const { data, error } = useQuery({
    ...previewQuery(service, instance, useSettled(layout)),
    placeholderData: keepPreviousData,
  });
  return (
    <figure aria-label="Preview" className="rounded-md border bg-sunken p-2.5">
      <figcaption className="mb-1 text-faint text-xs">
        Preview, on {data?.sample ? "a sample" : "a recent"} event
      </figcaption>
      <output className="break-all block min-h-5 whitespace-pre-wrap font-mono text-xs leading-5">
        {error ? (
          <span className="font-sans text-danger">{error.message}</span>
        ) : (
          cleanText(data?.text.slice(0, PREVIEW_LENGTH) ?? "")
        )}
      </output>
    </figure>
  );
}
