import { getLogger } from "logtiller";
import { between, work } from "../chance.ts";

const log = getLogger("shop.payments");
const currencyLog = getLogger("shop.payments.currency");
const fraudLog = getLogger("shop.payments.fraud");
const gatewayLog = getLogger("shop.payments.gateway");

export const EXCHANGE_RATES = { EUR: 1, USD: 1.08, GBP: 0.85, JPY: 163.27 } as const;

export interface Order {
  readonly id: number;
  /** In euros. */
  readonly total: number;
  readonly currency: keyof typeof EXCHANGE_RATES;
}

class PaymentError extends Error {
  override readonly name = "PaymentError";
}

/** The fault to be found: amounts always go out with two decimals, but the yen has none. Only DEBUG says so. */
async function callGateway({ total, currency }: Order): Promise<void> {
  const amount = (total * EXCHANGE_RATES[currency]).toFixed(2);
  currencyLog.debug(`converted ${total} EUR to ${amount} ${currency}`, { rate: EXCHANGE_RATES[currency] });
  // The agent redacts the authorization header before it buffers this.
  gatewayLog.debug("POST /v2/charges", { body: { amount, currency }, headers: { authorization: "Bearer example" } });
  const tookMs = await work(40, 160);
  if (currency !== "JPY") {
    gatewayLog.debug("gateway accepted the charge", { status: 201, tookMs });
    return;
  }
  gatewayLog.debug(`gateway rejected amount "${amount}": JPY takes no decimal places`, { status: 422, tookMs });
  throw new Error("Request failed with status 422");
}

/** @returns Whether the customer was charged. */
export async function charge(order: Order): Promise<boolean> {
  log.debug("charging card", { order });
  fraudLog.debug("risk scored", { score: between(1, 35), limit: 80 });
  try {
    await callGateway(order);
    log.info("card accepted", { order: { id: order.id, total: order.total } });
    return true;
  } catch (cause) {
    const error = new PaymentError("The gateway declined the charge", { cause });
    log.error("charge failed", error, { order: { id: order.id, total: order.total } });
    return false;
  }
}
