import { WeakList } from "../../agent/weak-list.ts";

const CLAIMED = Symbol.for("logtiller.bridged");

/**
 * The changes that a bridge has made to a library's objects, so that stopping undoes every one. It keeps none of those
 * objects alive, since some applications make a logger for each request.
 */
export class Patches {
  readonly #targets = new WeakList<object>();
  readonly #undoers = new WeakMap<object, (() => void)[]>();
  undone = false;

  /** @throws Error if another bridge holds `target`. */
  claim(target: object, what: string): void {
    if (Object.hasOwn(target, CLAIMED))
      throw new Error(`${what} is already bridged to an agent. Stop that agent first.`);
    this.set(target, CLAIMED, true);
  }

  /** Sets an own property. It is put back only if it still holds `value`, so a later change by others stays. */
  set(target: object, key: PropertyKey, value: unknown): void {
    const before = Object.getOwnPropertyDescriptor(target, key);
    Object.defineProperty(target, key, { value, writable: true, configurable: true, enumerable: before?.enumerable });
    this.onUndo(() => {
      if (Reflect.get(target, key) !== value) return;
      if (before) Object.defineProperty(target, key, before);
      else Reflect.deleteProperty(target, key);
    }, target);
  }

  /** Replaces a method. If others keep or wrap the replacement, it calls straight through once it is undone. */
  wrap<Target extends object, Key extends keyof Target>(
    target: Target,
    key: Key,
    around: (original: Target[Key]) => Target[Key],
  ): void {
    const original = target[key];
    const replacement = around(original);
    const patches = this;
    this.set(target, key, function (this: unknown, ...parameters: unknown[]) {
      return Reflect.apply((patches.undone ? original : replacement) as () => unknown, this, parameters);
    });
  }

  /** `undo` is dropped if `target` is collected first. */
  onUndo(undo: () => void, target: object = this): void {
    const undoers = this.#undoers.get(target);
    if (undoers) undoers.push(undo);
    else {
      this.#undoers.set(target, [undo]);
      this.#targets.add(target);
    }
  }

  undo(): void {
    this.undone = true;
    for (const target of this.#targets.live().reverse()) {
      for (const undo of this.#undoers.get(target)?.splice(0).reverse() ?? []) undo();
    }
  }
}
