/** The events that the search, tail and memory rows log: a sentence and two properties, each event different. */
export const messageOf = (index: number): string => `Charged card for order ${index} through the gateway`;

export const propertiesOf = (index: number): { orderId: number; userId: string } => ({
  orderId: index,
  userId: `u${index % 1000}`,
});

/** The three properties of the lines that are written to files. */
export const fieldsOf = (index: number) => ({ orderId: index, userId: "u7", currency: "EUR" });

/** Ten packages of ten modules of as many classes as it takes. */
export const loggerNameOf = (index: number): string =>
  `shop.package${index % 10}.module${Math.floor(index / 10) % 10}.Class${index}`;
