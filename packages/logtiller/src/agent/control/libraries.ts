import type { Level } from "@logtiller/shared/levels";
import type { Repository } from "../../core/repository.ts";
import { addNotice, listenToDiscovery, notBridged } from "../discovered.ts";
import { nativeSource } from "../native/source.ts";
import { RANK, rankOf, type Source, type SourceFactory, type SourceHost } from "../source.ts";

/** The logging libraries of a process: our own, those that the application passed, and those that were found. */
export class Libraries {
  readonly #repository: Repository;
  readonly #host: SourceHost;
  readonly #native: Source;
  readonly #bridges: Source[] = [];
  readonly #stopListening: (() => void) | undefined;

  /** @throws whatever a source throws as it starts, having stopped the others. */
  constructor(repository: Repository, factories: readonly SourceFactory[], host: SourceHost) {
    this.#repository = repository;
    this.#host = host;
    this.#native = nativeSource(repository, host);
    try {
      for (const factory of factories) this.add(factory);
    } catch (cause) {
      void this.stop();
      throw cause;
    }
    this.#stopListening = listenToDiscovery({
      found: (factory) => {
        try {
          this.add(factory);
        } catch (cause) {
          addNotice(notBridged(cause));
        }
      },
      noticed: () => host.treeChanged(),
    });
  }

  /** @throws whatever the source throws as it starts. */
  add(factory: SourceFactory): void {
    const source = factory(this.#host);
    if (this.#bridges.includes(source)) return;
    this.#bridges.push(source);
    if (rankOf(source) > RANK.unused) this.#host.reconfigured();
  }

  /**
   * Those in use. The first owns the root: our own library once it is configured, and otherwise the bridge of the highest
   * rank. While none is in use, our own stands in, since a tree needs a root.
   */
  get sources(): readonly Source[] {
    const { loggers, settings } = this.#repository;
    const bridges = this.#bridges
      .filter((source) => rankOf(source) > RANK.unused)
      .sort((a, b) => rankOf(b) - rankOf(a));
    if (bridges.length === 0 || settings.loggers.size > 0) return [this.#native, ...bridges].slice(0, MOST);
    if (loggers.size === 0) return bridges.slice(0, MOST);
    const levelled = bridges.filter((source) => rankOf(source) >= RANK.idle);
    return [...levelled, this.#native, ...bridges.slice(levelled.length)].slice(0, MOST);
  }

  get isNativeUsed(): boolean {
    const { loggers, settings, appenders } = this.#repository;
    return loggers.size + settings.loggers.size + appenders.size > 0;
  }

  /** Its library's name, numbered where two bridges serve the same one. */
  nameOf(source: Source): string {
    const position = this.#bridges.filter(({ library }) => library === source.library).indexOf(source);
    return position > 0 ? `${source.library} ${position + 1}` : source.library;
  }

  levels(): Level[] {
    return this.sources.flatMap((source) => source.levels());
  }

  /** Everything that can be undone at once is undone before this returns. Never rejects. */
  async stop(): Promise<void> {
    this.#stopListening?.();
    await Promise.allSettled([this.#native, ...this.#bridges].reverse().map(async (source) => source.stop()));
  }
}

/** The protocol's limit. */
const MOST = 20;
