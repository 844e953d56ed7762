import { getLogger } from "logtiller";
import { between, chance, pick, work } from "../chance.ts";
import { PRODUCTS, type Product } from "../products.ts";
import { cached, query } from "./storage.ts";

const log = getLogger("shop.catalog");
const searchLog = getLogger("shop.catalog.search");
const pricingLog = getLogger("shop.catalog.pricing");
const recommendationsLog = getLogger("shop.catalog.recommendations");

export async function search(): Promise<void> {
  const term = pick(["kettle", "grinder", "espresso", "filters", "gift set", "décaféiné"]);
  searchLog.debug("query rewritten", { term, synonyms: between(0, 3) });
  const tookMs = await work(5, 40);
  searchLog.info(`search for "${term}"`, { hits: between(0, 24), tookMs });
}

export async function showProduct(): Promise<Product> {
  const product = pick(PRODUCTS);
  await cached(`product:${product.sku}`, () => query("SELECT * FROM products WHERE sku = $1"));
  pricingLog.debug("price resolved", { sku: product.sku, price: product.price, priceList: "eu-retail" });
  if (chance(0.04)) recommendationsLog.warn("recommender timed out; showing bestsellers", { timeoutMs: 150 });
  else recommendationsLog.debug("recommendations ranked", { candidates: between(20, 80) });
  log.debug("product page rendered", { sku: product.sku });
  return product;
}
