import { randomBytes } from "node:crypto";
import { getLogger, withContext } from "logtiller";
import { between, chance, pick, work } from "../chance.ts";
import { search, showProduct } from "./catalog.ts";
import { addToCart, checkOut, type Visit } from "./checkout.ts";
import { cached, query } from "./storage.ts";

const accessLog = getLogger("http.access");
const routerLog = getLogger("http.router");
const sessionLog = getLogger("shop.accounts.sessions");
const signInLog = getLogger("shop.accounts.signin");

const CUSTOMERS = 40;

async function signIn(): Promise<number> {
  await query("SELECT * FROM customers WHERE email = $1");
  const wrong = chance(0.1);
  if (wrong) signInLog.warn("wrong password", { attempt: between(1, 3) });
  else signInLog.info("signed in");
  return wrong ? 401 : 200;
}

const ROUTES = {
  "GET /search": search,
  "GET /products/:sku": showProduct,
  "POST /cart": addToCart,
  "POST /sessions": signIn,
  "POST /checkout": checkOut,
} satisfies Record<string, (visit: Visit) => Promise<unknown>>;

const ROUTE_NAMES = Object.keys(ROUTES) as (keyof typeof ROUTES)[];

/** Every seventh customer, starting with u7, pays in yen. */
function currencyOf(customer: number): Visit["currency"] {
  return customer % 7 === 0 ? "JPY" : ((["EUR", "EUR", "USD", "GBP"] as const)[customer % 4] ?? "EUR");
}

function handle(route: keyof typeof ROUTES, customer: number, warehousePort: number): Promise<void> {
  const requestId = randomBytes(6).toString("hex");
  return withContext({ requestId, userId: `u${customer}` }, async () => {
    const started = performance.now();
    routerLog.debug(`matched ${route}`);
    await cached(`session:u${customer}`, () => query("SELECT * FROM sessions WHERE id = $1"));
    sessionLog.debug("session loaded");
    const result = await ROUTES[route]({ requestId, currency: currencyOf(customer), warehousePort });
    const status = typeof result === "number" ? result : 200;
    accessLog.info(`${route} ${status}`, { status, tookMs: Math.round(performance.now() - started) });
  });
}

/** A few visitors a second for as long as the process lives, and every few seconds a checkout that fails. */
export async function simulateVisitors(warehousePorts: readonly number[]): Promise<never> {
  for (let visit = 0; ; visit++) {
    const doomed = visit % 30 === 0;
    void handle(
      doomed ? "POST /checkout" : pick(ROUTE_NAMES),
      doomed ? 7 : between(1, CUSTOMERS),
      pick(warehousePorts),
    );
    await work(80, 420);
  }
}
