import { inspect } from "node:util";
import { expect, test } from "vitest";
import { Redactor } from "./redactor.ts";

const redactor = new Redactor();

test.each([inspect, JSON.stringify])(
  "an object printed by %o loses what a neighbour marks as secret, and no more",
  (print) => {
    const request = (secret) => ({
      rawHeaders: ["Host", "shop", "Cookie", secret, "Accept", "text/html", "X-Api-Key", secret],
      pair: ["password", secret],
      argv: ["run", "--token", secret, "--port", "80"],
      env: [
        { name: "DB_PASSWORD", value: secret },
        { name: "DB_HOST", value: "db" },
      ],
      fields: ["name", "password", "email"],
      options: [{ auth: secret }, { auth: "basic" }],
    });
    const compact = (text) => text.replace(/\s/g, "");
    expect(compact(redactor.text(print(request("ada:p\\w"))))).toBe(compact(print(request("[REDACTED]"))));
  },
);
