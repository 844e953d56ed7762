export interface Product {
  readonly sku: string;
  readonly title: string;
  /** In euros. */
  readonly price: number;
}

export const PRODUCTS: readonly Product[] = [
  { sku: "KTL-104", title: "Gooseneck kettle", price: 64.9 },
  { sku: "GRD-220", title: "Burr grinder", price: 129 },
  { sku: "MUG-031", title: "Stoneware mug", price: 14.5 },
  { sku: "FLT-100", title: "Paper filters", price: 5.95 },
  { sku: "SCL-012", title: "Brewing scale", price: 42 },
  { sku: "BNS-500", title: "House blend, 500 g", price: 17.8 },
];
