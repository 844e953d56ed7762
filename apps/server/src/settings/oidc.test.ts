import { expect, test } from "vitest";
import { consolePath } from "../features/sso/pending.ts";
import { readOidcSettings } from "./oidc.ts";
import { groupsIn, parseGroupRules } from "./oidc-groups.ts";

test.each([
  ["sre=admin", "sre", "admin", null, null],
  [" On Call = Operator : prod ;", "On Call", "operator", "prod", null],
  ["/teams/pay=viewer:*/billing/v2", "/teams/pay", "viewer", null, "billing/v2"],
  ["cn=admin,ou=groups,dc=example=admin:prod/shop", "cn=admin,ou=groups,dc=example", "admin", "prod", "shop"],
])("the rule %j is read as it is meant", (text, group, role, environment, service) => {
  expect(parseGroupRules(text)).toEqual([{ group, grant: { role, environment, service } }]);
});

test.each([
  "sre",
  "sre=owner",
  "=admin",
  "sre=admin:",
  "sre=admin: /shop",
  "a=admin,b=viewer",
  "a=viewer:prod,b=admin",
])("the rule %j is refused rather than guessed at", (text) =>
  expect(() => parseGroupRules(text)).toThrow(`cannot read "${text}"`),
);

test("groups are found under a claim's whole name or along its path, as a list or alone", () => {
  expect(groupsIn({ "https://example.com/groups": ["a", 7] }, "https://example.com/groups")).toEqual(["a"]);
  expect(groupsIn({ realm_access: { roles: "a" } }, "realm_access.roles")).toEqual(["a"]);
  expect(groupsIn({}, "realm_access.roles")).toBeUndefined();
});

test("single sign-on is not set up by halves, nor over plain HTTP to another machine", () => {
  const options = { oidcIssuer: "https://id.example.com", oidcClientId: "logs", oidcGroups: "sre=admin" };
  expect(readOidcSettings({}, undefined)).toBeUndefined();
  expect(readOidcSettings(options, undefined)).toMatchObject({ clientId: "logs", groupsClaim: "groups" });
  expect(() => readOidcSettings({ ...options, oidcGroups: undefined }, "secret")).toThrow("--oidc-groups");
  expect(() => readOidcSettings({ ...options, oidcIssuer: "http://id.example.com" }, "secret")).toThrow("https://");
});

test.each(["https://example.com/", "//example.com", "/\\example.com", "/.//example.com", "javascript:0", "http://["])(
  "a sign-in never returns to %j",
  (wanted) => {
    expect(consolePath(wanted, "/")).toBe("/");
    expect(consolePath(wanted, "/logs/")).toBe("/logs/");
  },
);
