const CLAIMED = Symbol.for("logtiller.bridged");

/** The changes that a bridge has made to a library's objects, so that stopping undoes every one. */
export class Patches {
  private readonly undoers: (() => void)[] = [];
  private undone = false;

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
    });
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

  onUndo(undo: () => void): void {
    this.undoers.push(undo);
  }

  undo(): void {
    this.undone = true;
    for (const undo of this.undoers.splice(0).reverse()) undo();
  }
}
