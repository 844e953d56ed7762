import { serviceKey, serviceLabel } from "@logtiller/shared/service-ref";
import { useQuery } from "@tanstack/react-query";
import { Boxes } from "lucide-react";
import { useState } from "react";
import { api } from "../../../api/client.ts";
import { type Service, servicesQuery } from "../../../api/services.ts";
import { plural } from "../../../lib/format.ts";
import { Button } from "../../../ui/button.tsx";
import { Loaded } from "../../../ui/loaded.tsx";
import { EmptyState } from "../../../ui/states.tsx";
import { Table } from "../../../ui/table.tsx";
import { Ago } from "../../../ui/time.tsx";
import { toast } from "../../../ui/toast.tsx";
import { FormDialog } from "../form-dialog.tsx";
import { SectionBar } from "../settings-page.tsx";

const COLUMNS = ["Service", "Instances", "_Actions"];

const administered = (services: Service[]) => services.filter(({ role }) => role === "admin");

export function ServicesView() {
  return (
    <>
      <SectionBar>A retired service can be removed once none of its instances is connected.</SectionBar>
      <Loaded query={useQuery({ ...servicesQuery, select: administered })} what="the services">
        {(services) =>
          services.length === 0 ? (
            <EmptyState icon={Boxes} title="No services yet">
              One appears when its first application connects.
            </EmptyState>
          ) : (
            <Table label="Services" columns={COLUMNS} className="flex-1" stacked>
              {services.map((service) => (
                <ServiceRow key={serviceKey(service)} service={service} />
              ))}
            </Table>
          )
        }
      </Loaded>
    </>
  );
}

function ServiceRow({ service }: { service: Service }) {
  const [removing, setRemoving] = useState(false);
  const connected = service.instances.filter((instance) => instance.connected).length;
  const [latest] = service.instances;
  return (
    <tr className="hover:bg-sunken">
      <td className="wrap-anywhere font-medium max-md:w-full md:w-1/3">{serviceLabel(service)}</td>
      <td className="text-muted">
        {connected > 0 ? `${connected} connected` : "None connected"}
        {connected === 0 && latest && (
          <span className="text-faint">
            , last seen <Ago time={latest.lastSeenAt} />
          </span>
        )}
      </td>
      <td className="max-md:ml-auto md:w-px md:py-1.5!">
        {connected === 0 && (
          <Button size="sm" aria-label={`Remove ${serviceLabel(service)}`} onClick={() => setRemoving(true)}>
            Remove
          </Button>
        )}
        {removing && <RemoveDialog service={service} onClose={() => setRemoving(false)} />}
      </td>
    </tr>
  );
}

function RemoveDialog({ service, onClose }: { service: Service; onClose(): void }) {
  const submit = async () => {
    await api("DELETE $S", { params: service });
    toast.success(`Removed ${serviceLabel(service)}`);
  };
  const ending = service.activeOverrides > 0 ? `This ends ${plural(service.activeOverrides, "active override")}. ` : "";
  return (
    <FormDialog
      title={`Remove ${serviceLabel(service)}?`}
      description={`${ending}Its audit entries, captures and tokens stay. It reappears if an agent connects under its name.`}
      danger
      submitLabel="Remove"
      submit={submit}
      onClose={onClose}
    />
  );
}
