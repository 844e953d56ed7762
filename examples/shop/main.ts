// The example shop. With no argument it starts every process; each of those runs this file with its service's name.
// It finds the console through LOGTILLER_URL and LOGTILLER_TOKEN.
import { launch } from "./launch.ts";

// Whoever started this process has gone, even if it was killed outright.
process.on("disconnect", () => process.exit());

const [service, ...warehousePorts] = process.argv.slice(2);
// Loaded on demand, so that neither service makes the other's loggers.
if (service === "shop") (await import("./storefront/service.ts")).runStorefront(warehousePorts.map(Number));
else if (service === "warehouse") (await import("./warehouse/service.ts")).runWarehouse();
else await launch(process.argv[1] as string);
