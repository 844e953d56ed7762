import type { ComponentProps } from "react";
import { plural } from "../lib/format.ts";
import { Select } from "../ui/select.tsx";
import { connectedInstances, useServiceScope } from "./service-scope.ts";

type InstanceSelectProps = Omit<ComponentProps<typeof Select<string | undefined>>, "options">;

/** One instance, or `undefined` for all of them, later ones included. */
export function InstanceSelect(props: InstanceSelectProps) {
  const ids = connectedInstances(useServiceScope().service).map(({ id }) => id);
  const gone = props.value !== undefined && !ids.includes(props.value);
  const options = [
    { value: undefined, label: ids.length > 1 ? `All ${plural(ids.length, "instance")}` : "All instances" },
    ...ids.map((id) => ({ value: id, label: id })),
    ...(gone ? [{ value: props.value, label: `${props.value} (not connected)`, disabled: true }] : []),
  ];
  return <Select {...props} options={options} />;
}
