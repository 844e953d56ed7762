// An ordinary Express application on winston. Only the lines marked "Logtiller" are new.
import type { AddressInfo } from "node:net";
import express, { type Request } from "express";
import { startAgent } from "logtiller/agent";
import { requestContext } from "logtiller/http";
import { winstonBridge } from "logtiller/winston";
import winston from "winston";

const { format, transports } = winston;
const maskCard = format((info) => (info.card ? { ...info, card: { ...info.card, number: "[Redacted]" } } : info));

const logger = winston.createLogger({
  format: format.combine(maskCard(), format.errors({ stack: true }), format.timestamp(), format.json()),
  transports: [new transports.Console()],
});

// Logtiller: reads LOGTILLER_URL and LOGTILLER_TOKEN.
startAgent({ service: process.env.LOGTILLER_SERVICE ?? "express-winston", bridges: [winstonBridge(logger)] });

const orders = logger.child({ module: "shop.orders" });
const payments = logger.child({ module: "shop.payments" });

const app = express();

// Logtiller: every event of a request gets its id and user, so DEBUG can be turned on for one customer.
app.use(requestContext({ fields: (request: Request) => ({ userId: request.get("x-user-id") }) }));

async function charge(orderId: string): Promise<void> {
  payments.debug("charging card", { orderId, card: { brand: "visa", number: "4242424242424242" } });
  await new Promise((resolve) => setImmediate(resolve));
  payments.info("card accepted", { orderId });
}

app.post("/orders/:id/pay", async (request, response) => {
  const orderId = request.params.id;
  orders.debug("loading order", { orderId });
  await charge(orderId);
  response.json({ orderId, paid: true });
});

const server = app.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", (error) => {
  if (error) throw error;
  logger.info(`Server listening at http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
