import type { Level } from "@logtiller/shared/levels";
import type { Repository } from "../../core/repository.ts";
import { nativeSource } from "../native/source.ts";
import type { Source, SourceFactory, SourceHost } from "../source.ts";

/** The logging libraries of a process. */
export class Libraries {
  private readonly native: Source;
  private readonly bridges: Source[] = [];

  /** @throws whatever a source throws as it starts, having stopped the others. */
  constructor(
    private readonly repository: Repository,
    factories: readonly SourceFactory[],
    host: SourceHost,
  ) {
    this.native = nativeSource(repository, host);
    try {
      for (const factory of factories) this.bridges.push(factory(host));
    } catch (cause) {
      void this.stop();
      throw cause;
    }
  }

  /** The first owns the root. Our own library leads once it is configured, and is left out while it is unused. */
  get sources(): readonly Source[] {
    const { native, bridges, repository } = this;
    if (bridges.length === 0 || repository.settings.loggers.size > 0) return [native, ...bridges];
    return repository.loggers.size > 0 ? [...bridges, native] : bridges;
  }

  /** Its library's name, numbered where two bridges serve the same one. */
  nameOf(source: Source): string {
    const position = this.bridges.filter(({ library }) => library === source.library).indexOf(source);
    return position > 0 ? `${source.library} ${position + 1}` : source.library;
  }

  levels(): Level[] {
    return this.sources.flatMap((source) => source.levels());
  }

  /** Everything that can be undone at once is undone before this returns. Never rejects. */
  async stop(): Promise<void> {
    await Promise.allSettled([this.native, ...this.bridges].reverse().map(async (source) => source.stop()));
  }
}
