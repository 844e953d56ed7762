namespace Logtiller.Sources;

/// <summary>
/// A logging library as the agent sees it. The agent reads its tree a few times a second and applies the overrides to
/// that tree. The source passes each enabled event to <see cref="AgentRuntime.Record"/>. Disposing of it leaves the
/// library as the application configured it.
/// </summary>
internal interface ISource : IDisposable
{
    /// <summary>Whether it passes its events on to other sources. Such a source is read after them, and owns the root.</summary>
    bool IsFacade { get; }

    /// <summary>While the application is replacing its configuration, the agent reads the source only if an override changes.</summary>
    bool IsReconfiguring { get; }

    /// <summary>What the application has configured, with the agent's changes taken out. One thread at a time calls it.</summary>
    /// <param name="earlier">The trees already read in this pass. Appenders' names must differ from theirs.</param>
    SourceTree Read(IReadOnlyList<SourceTree> earlier);

    /// <summary>Ends an override's level at once, until the next pass; with null, every override's. It may run in a log call, and must not wait.</summary>
    void Suspend(Override? ended);
}
