import { expect, test } from "vitest";
import { proxyFor } from "./proxy.ts";

const chosen = (target, variables) => proxyFor(new URL(target), variables)?.url.href;

test.each([
  ["https://a.com", { HTTPS_PROXY: "http://p:1", HTTP_PROXY: "http://q:2" }, "http://p:1/"],
  ["http://a.com", { HTTPS_PROXY: "http://p:1", HTTP_PROXY: "http://q:2" }, "http://q:2/"],
  ["http://a.com", { HTTPS_PROXY: "http://p:1" }, undefined],
  ["https://a.com", { HTTPS_PROXY: "http://p:1", https_proxy: "https://q" }, "https://q/"],
  ["https://a.com", { HTTPS_PROXY: " p:3128 ", https_proxy: "" }, "http://p:3128/"],
  ["https://a.com", { HTTPS_PROXY: "socks5://p", no_proxy: "a.com", NO_PROXY: "b.com" }, undefined],
  ["http://localhost:7070", { HTTP_PROXY: "p:1" }, undefined],
  ["http://localhost:7070", { HTTP_PROXY: "127.0.0.1:1" }, "http://127.0.0.1:1/"],
])("%s with %j goes through %s", (target, variables, proxy) => {
  expect(chosen(target, variables)).toBe(proxy);
});

test.each([
  ["*", ["a.com", "[::1]"], []],
  ["b.com, A.com;c.com d.com", ["a.com", "x.a.com:8", "a.com.", "c.com", "d.com"], ["xa.com", "a.com.evil.org"]],
  [".a.com,*.b.com", ["a.com", "x.a.com", "x.y.b.com"], ["xb.com"]],
  ["a.com:443,b.com:8443", ["a.com", "b.com:8443"], ["a.com:8443", "b.com"]],
  ["10.1.2.3,fd00::1,[fd00::2]:8", ["10.1.2.3:8", "[fd00:0::1]", "[fd00::2]:8"], ["110.1.2.3", "[fd00::2]"]],
  ["172.16.0.0/12,fd00::/8", ["172.31.9.9", "[fd12::7]"], ["172.32.0.1", "[fe00::]", "[ac10::]", "a.com"]],
  ["localhost", ["localhost:7070", "127.0.0.1", "[::1]"], ["127.0.0.2"]],
  ["::1", ["[::1]"], ["[::2]"]],
  ["bücher.example", ["bücher.example"], []],
  [",,<local>,/8,a.com/8,[,.", [], ["a.com", "localhost"]],
])("NO_PROXY=%s exempts %j but not %j", (NO_PROXY, direct, proxied) => {
  const isDirect = (host) => !chosen(`https://${host}`, { HTTPS_PROXY: "localhost:1", NO_PROXY });
  expect([...direct, ...proxied].filter(isDirect)).toEqual(direct);
});

test("credentials are decoded, and kept out of whatever may be shown", () => {
  const proxy = proxyFor(new URL("http://a.com"), { http_proxy: "http://corp%5Cmé:p%40ss@100%@p:1" });
  expect(Buffer.from(proxy.authorization.replace("Basic ", ""), "base64").toString()).toBe("corp\\mé:p@ss@100%");
  expect([proxy.url.href, proxy.variable]).toEqual(["http://p:1/", "http_proxy"]);
});

test.each(["socks5://me:hunter2@p", "http://me:hunter2#@p"])("%s is refused without being shown", (HTTP_PROXY) => {
  expect(() => chosen("http://a.com", { HTTP_PROXY })).toThrow(/^HTTP_PROXY must be(?!.*hunter2)/);
});
