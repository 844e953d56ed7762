// An ordinary Fastify application on pino. Only the lines marked "Logtiller" are new.
import Fastify, { type FastifyRequest } from "fastify";
import { startAgent } from "logtiller/agent";
import { requestContext, requestId } from "logtiller/http";
import { pinoBridge } from "logtiller/pino";
import pino from "pino";

const logger = pino({ redact: ["card.number"] });

// Logtiller: reads LOGTILLER_URL and LOGTILLER_TOKEN. It comes before the first child logger.
startAgent({ service: process.env.LOGTILLER_SERVICE ?? "fastify-pino", bridges: [pinoBridge(logger)] });

const orders = logger.child({ module: "shop.orders" });
const payments = logger.child({ module: "shop.payments" });

const app = Fastify({ loggerInstance: logger, genReqId: (request) => requestId(request) });

// Logtiller: every event of a request gets its id and user, so DEBUG can be turned on for one customer.
app.addHook(
  "onRequest",
  requestContext({ fields: (request: FastifyRequest) => ({ userId: request.headers["x-user-id"] }) }),
);

async function charge(orderId: string): Promise<void> {
  payments.debug({ orderId, card: { brand: "visa", number: "4242424242424242" } }, "charging card");
  await new Promise((resolve) => setImmediate(resolve));
  payments.info({ orderId }, "card accepted");
}

app.post<{ Params: { id: string } }>("/orders/:id/pay", async (request) => {
  const orderId = request.params.id;
  orders.debug({ orderId }, "loading order");
  await charge(orderId);
  return { orderId, paid: true };
});

await app.listen({ host: "127.0.0.1", port: Number(process.env.PORT ?? 3000) });
