import { getLogger } from "logtiller";
import { between, chance, pick, work } from "../chance.ts";
import { showProduct } from "./catalog.ts";
import { charge, type Order } from "./payments.ts";
import { query } from "./storage.ts";

const cartLog = getLogger("shop.cart");
const promotionsLog = getLogger("shop.cart.promotions");
const log = getLogger("shop.checkout");
const taxLog = getLogger("shop.checkout.tax");
const addressLog = getLogger("shop.checkout.address");
const stockLog = getLogger("shop.checkout.stock");
const ordersLog = getLogger("shop.orders");
const mailLog = getLogger("shop.orders.mail");
const auditLog = getLogger("audit");

export interface Visit {
  readonly requestId: string;
  readonly currency: Order["currency"];
  readonly warehousePort: number;
}

export async function addToCart(): Promise<void> {
  const { sku } = await showProduct();
  promotionsLog.debug("no promotion applies", { sku });
  cartLog.info("item added", { sku, quantity: between(1, 3) });
}

async function reserveStock({ requestId, warehousePort }: Visit, sku: string): Promise<boolean> {
  stockLog.debug("reserving stock", { sku });
  try {
    const url = `http://127.0.0.1:${warehousePort}/reservations/${sku}`;
    const response = await fetch(url, { method: "POST", headers: { "x-request-id": requestId } });
    await response.arrayBuffer();
    if (!response.ok) stockLog.warn("out of stock", { sku });
    return response.ok;
  } catch (error) {
    stockLog.error("the warehouse did not answer", error, { sku });
    return false;
  }
}

/** @returns The HTTP status. */
export async function checkOut(visit: Visit): Promise<number> {
  const { sku, price } = await showProduct();
  const order = {
    id: between(100_000, 999_999),
    total: Math.round(price * between(1, 3) * 100) / 100,
    currency: visit.currency,
  };
  log.info("checkout started", { order: { id: order.id, total: order.total } });
  addressLog.debug("address verified", { confidence: pick(["high", "high", "medium"]) });
  taxLog.debugFormat("tax on {0:N2} EUR is {1:N2} EUR", order.total, order.total * 0.19);
  if (!(await reserveStock(visit, sku))) return 409;
  if (!(await charge(order))) return 402;

  await query("INSERT INTO orders (id, total) VALUES ($1, $2)");
  ordersLog.info("order placed", { orderId: order.id, sku });
  auditLog.info("payment taken", { orderId: order.id, total: order.total });
  await work(5, 20);
  if (chance(0.05)) mailLog.warn("mail server busy; confirmation queued", { orderId: order.id });
  else mailLog.debug("confirmation sent", { orderId: order.id });
  return 201;
}
