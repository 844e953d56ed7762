import { setTimeout as sleep } from "node:timers/promises";

export const between = (low: number, high: number): number => low + Math.floor(Math.random() * (high - low + 1));

export const chance = (probability: number): boolean => Math.random() < probability;

export const pick = <Item>(items: readonly Item[]): Item => items[between(0, items.length - 1)] as Item;

/** Stands for work that takes a while. @returns How many milliseconds it took. */
export async function work(low: number, high: number): Promise<number> {
  const milliseconds = between(low, high);
  await sleep(milliseconds);
  return milliseconds;
}
