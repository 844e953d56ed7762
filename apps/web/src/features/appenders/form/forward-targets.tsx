import { useQuery } from "@tanstack/react-query";
import { appendersQuery } from "../../../api/services.ts";
import { useLockedAppenders } from "../../../service/locked-appenders.ts";
import { useServiceScope } from "../../../service/service-scope.ts";
import { Group } from "./option-fields.tsx";

/** The appenders that a new forwarding appender passes its events to. */
export function ForwardTargets({ value, onChange }: { value: string[]; onChange(value: string[]): void }) {
  const { service, instance } = useServiceScope();
  const { data: appenders = [] } = useQuery(appendersQuery(service, instance));
  const locks = useLockedAppenders(service, instance);
  const names = new Set(
    appenders.filter(({ name, library }) => !library && !locks.get(name)?.dedicated).map(({ name }) => name),
  );
  return (
    <Group legend="Forward to" hint={names.size > 0 ? "Choose at least one." : "There is no appender to forward to."}>
      <div className="flex flex-wrap gap-x-4 gap-y-1">
        {[...names].map((name) => (
          <label key={name} className="wrap-anywhere flex min-h-6 items-center gap-1.5">
            <input
              type="checkbox"
              checked={value.includes(name)}
              onChange={({ target }) =>
                onChange(target.checked ? [...value, name] : value.filter((other) => other !== name))
              }
            />
            {name}
          </label>
        ))}
      </div>
    </Group>
  );
}
