import type { ComponentProps } from "react";
import { formatCount, plural } from "../lib/format.ts";
import { type Choice, Select } from "../ui/select.tsx";
import { connectedInstances, MOST_INSTANCES_LISTED, useServiceScope } from "./service-scope.ts";

type InstanceSelectProps = Omit<ComponentProps<typeof Select<string | undefined>>, "options">;

/** The first instances and the chosen one. A last line tells where to find the rest of a large service. */
export function instanceChoices(ids: readonly string[], chosen: string | undefined): Choice<string>[] {
  const listed = ids.filter((id, index) => index < MOST_INSTANCES_LISTED || id === chosen);
  const choices = listed.map((id) => ({ value: id, label: id }));
  if (listed.length === ids.length) return choices;
  const label = `${formatCount(ids.length - listed.length)} more under Instances`;
  return [...choices, { value: "", label, disabled: true }];
}

/** One instance, or `undefined` for all of them, later ones included. */
export function InstanceSelect(props: InstanceSelectProps) {
  const ids = connectedInstances(useServiceScope().service).map(({ id }) => id);
  const gone = props.value !== undefined && !ids.includes(props.value);
  const options = [
    { value: undefined, label: ids.length > 1 ? `All ${plural(ids.length, "instance")}` : "All instances" },
    ...instanceChoices(ids, props.value),
    ...(gone ? [{ value: props.value, label: `${props.value} (not connected)`, disabled: true }] : []),
  ];
  return <Select {...props} options={options} />;
}
