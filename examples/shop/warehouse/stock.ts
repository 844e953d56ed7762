import { getLogger } from "logtiller";
import { between, chance, pick, work } from "../chance.ts";
import { PRODUCTS } from "../products.ts";

const log = getLogger("warehouse.stock");
const reservationsLog = getLogger("warehouse.stock.reservations");
const reorderLog = getLogger("warehouse.stock.reorder");
const pickingLog = getLogger("warehouse.picking");
const routesLog = getLogger("warehouse.picking.routes");
const shippingLog = getLogger("warehouse.shipping");
const carriersLog = getLogger("warehouse.shipping.carriers");
const labelsLog = getLogger("warehouse.shipping.labels");

/** @returns Whether there was one to reserve. */
export async function reserve(sku: string): Promise<boolean> {
  await work(2, 15);
  const available = chance(0.03) ? 0 : between(3, 400);
  log.debug("stock counted", { sku, available });
  if (available < 10) reorderLog.warn("stock is low; supplier notified", { sku, available });
  if (available > 0) reservationsLog.info("stock reserved", { sku, holdMinutes: 15 });
  return available > 0;
}

export async function shipParcel(): Promise<void> {
  const parcel = `P${between(10_000, 99_999)}`;
  routesLog.debug("picking route planned", { parcel, aisles: between(1, 5) });
  await work(20, 80);
  pickingLog.info("items picked", { parcel, sku: pick(PRODUCTS).sku });
  const carrier = pick(["post", "courier", "freight"]);
  carriersLog.debug("cheapest carrier chosen", { parcel, carrier });
  if (chance(0.03)) labelsLog.warn("label printer jammed; printing again", { printer: "dock-2" });
  shippingLog.info("parcel handed over", { parcel, carrier });
}
