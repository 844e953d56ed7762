import { expect, test } from "vitest";
import { rank } from "./rank.ts";

const items = ["shop.prepay", "shop.payments.gateway", "shop.payments", "payroll", "shop.cart"].map((label) => ({
  label,
  detail: label === "payroll" ? "staging" : "prod",
}));
const labels = (typed: string, most = 10) => rank(items, typed, most).map((item) => item.label);

test("the start of a name beats the start of a part, which beats the middle", () => {
  expect(labels("PAY")).toEqual(["payroll", "shop.payments", "shop.payments.gateway", "shop.prepay"]);
});

test("every word must be in the label or the detail, in any order", () => {
  expect(labels("gate prod pay")).toEqual(["shop.payments.gateway"]);
  expect(labels("cart staging")).toEqual([]);
});

test("with nothing typed, the first items come as they are", () => {
  expect(labels(" ", 2)).toEqual(["shop.prepay", "shop.payments.gateway"]);
});
