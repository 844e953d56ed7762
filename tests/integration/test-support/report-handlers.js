// Loaded into a server. It prints each route and socket event as it gets a handler, by whatever code that is done.
import { METHODS } from "node:http";
import express from "express";
import { Socket } from "socket.io";

function report(prototype, method, describe) {
  const original = prototype[method];
  prototype[method] = function (...args) {
    console.log(`handles ${describe(this, ...args)}`);
    return original.apply(this, args);
  };
}

for (const method of METHODS) report(express.Route.prototype, method.toLowerCase(), ({ path }) => `${method} ${path}`);
report(Socket.prototype, "on", ({ nsp }, event) => `${nsp.name} ${event}`);
report(Socket.prototype, "onAny", ({ nsp }) => `${nsp.name} *`);
