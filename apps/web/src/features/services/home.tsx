import { useQuery } from "@tanstack/react-query";
import { Navigate } from "react-router";
import { servicesQuery } from "../../api/services.ts";
import { pages } from "../../lib/paths.ts";
import { connectedInstances, isServerItself } from "../../service/service-scope.ts";
import { Loaded } from "../../ui/loaded.tsx";

/** Opens the application with the most instances, or with none at all, the page that connects one. */
export function Home() {
  return (
    <Loaded query={useQuery(servicesQuery)} what="the services">
      {(services) => {
        const [largest] = services
          .filter((service) => !isServerItself(service))
          .sort((a, b) => connectedInstances(b).length - connectedInstances(a).length);
        return <Navigate replace to={largest ? pages.service(largest) : pages.connect} />;
      }}
    </Loaded>
  );
}
