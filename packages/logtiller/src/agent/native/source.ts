import { CAPABILITIES } from "@logtiller/shared/protocol/version";
import { errorText } from "@logtiller/shared/values";
import type { MemoryRing } from "../../appenders/memory.ts";
import { currentContext, withContext } from "../../core/context.ts";
import { recentFaults } from "../../core/faults.ts";
import { knownLevels, lookUpLevel } from "../../core/levels.ts";
import { LoggerNode } from "../../core/logger-node.ts";
import { NO_OVERLAY, type Repository } from "../../core/repository.ts";
import { online } from "../on-demand.ts";
import type { Source, SourceBuffer, SourceCounts, SourceHost } from "../source.ts";

function takeCounts(repository: Repository): SourceCounts {
  const counts: SourceCounts = { loggers: [], appenders: [], faults: recentFaults() };
  for (const [name, logger] of repository.loggers) {
    const calls = logger.takeCounts();
    if (calls) counts.loggers.push({ name, ...calls });
  }
  for (const [name, { slot }] of repository.allAppenders()) {
    counts.appenders.push({ name, events: slot.appended, dropped: slot.dropped, lastError: slot.lastError });
    slot.appended = 0;
  }
  return counts;
}

function memoryBuffers(repository: Repository): SourceBuffer[] {
  return [...repository.allAppenders().values()]
    .map(({ slot }) => slot.appender)
    .filter((appender): appender is MemoryRing => "popAllEvents" in appender && "lastSeq" in appender);
}

/**
 * Our own library, as the agent sees it.
 * @throws Error if another agent holds the repository.
 */
export function nativeSource(repository: Repository, host: SourceHost): Source {
  repository.observe({
    record: host.record,
    treeChanged: host.treeChanged,
    reconfigured: host.reconfigured,
  });
  // Calls from before the agent started would count as a burst in its first rates.
  takeCounts(repository);

  return {
    library: "logtiller",
    // An older installed copy of this package may have made the repository.
    capabilities: "statementsOf" in repository ? CAPABILITIES : CAPABILITIES.filter((name) => name !== "keep"),
    levels: knownLevels,
    describe: () => online().describeTree(repository),
    prepare: (plan) => online().prepareOverlay(plan, repository, host),
    takeCounts: () => takeCounts(repository),
    buffers: () => memoryBuffers(repository),
    catalog: () => online().describeCatalog(),

    logTestEvent({ logger, level: levelName, message, context = {} }) {
      const level = lookUpLevel(levelName);
      if (!level) throw new Error(`"${levelName}" is not a level.`);
      // A stand-in, so that a test leaves no logger behind.
      const node = new LoggerNode(
        logger ?? "root",
        repository,
        repository.routeOf(logger),
        repository.statementsOf?.(logger),
      );
      const log = () =>
        node.accept({ time: Date.now(), level, logger: node.name, message, properties: currentContext() });
      return { delivered: withContext(context, log) };
    },

    preview(config, event) {
      const layout = online().remoteLayout(config);
      return layout.format(event) + (event.error && !layout.rendersError ? `${errorText(event.error)}\n` : "");
    },

    async stop() {
      repository.observe(undefined);
      repository.setOverlay(NO_OVERLAY);
      await repository.closed();
    },
  };
}
