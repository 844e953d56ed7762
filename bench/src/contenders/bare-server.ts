// socket.io and nothing else: a request is broadcast to the agents, and their batches are relayed to the console.
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { Server } from "socket.io";
import { answer } from "../program.ts";

const http = createServer(async (request, response) => {
  const acknowledgements = await agents.timeout(10_000).emitWithAck("overrides", await json(request));
  response.end(JSON.stringify({ acknowledged: acknowledgements.length }));
});
const io = new Server(http, { transports: ["websocket"], maxHttpBufferSize: 8e6 });
const agents = io.of("/agent");
const consoles = io.of("/console");

agents.on("connection", (agent) => {
  agent.on("tail.batch", (batch, acknowledge) => {
    for (const viewer of consoles.sockets.values()) viewer.emit("tail.batch", batch, () => acknowledge());
  });
});

http.listen(0, "127.0.0.1", () => answer({ url: `http://127.0.0.1:${(http.address() as AddressInfo).port}` }));
