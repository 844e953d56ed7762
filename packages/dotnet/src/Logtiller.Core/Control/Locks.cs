namespace Logtiller.Control;

/// <summary>
/// Keeps locked loggers as the application configured them. Each override is judged alone against the configured state,
/// so no combination or order of expiry can add up to a silencing.
/// </summary>
internal sealed class Locks(string[] locked, SourceTree tree, Func<string, NamedLevel?> levelNamed)
{
    private List<Dependence>? dependences;

    private List<Dependence> Dependences => dependences ??=
    [
        .. locked.Union(tree.Loggers.Where(node => node.HasSettings && Names.Covers(locked, node.Name)).Select(node => node.Name!)).Select(DependenceOf),
    ];

    /// <summary>Why the override is refused, if it is. Its levels and appenders exist.</summary>
    public string? Refusal(Override candidate)
    {
        if (candidate.ChangesLogger && Names.Covers(locked, candidate.Logger)) return LockedBy(candidate.Logger);
        return Dependences.Select(each => Harm(each, candidate) is { } harm ? $"{LockedBy(each.Name)} {harm}" : null).FirstOrDefault(reason => reason is not null);
    }

    /// <summary>Why the appender's events may not be cleared, if a locked logger reaches it.</summary>
    public string? RefusalToClear(string appender) =>
        Dependences.Find(each => each.Appenders.Contains(appender)) is { } found ? $"{LockedBy(found.Name)} {WritesTo(appender)}" : null;

    private static string LockedBy(string? name) => $"The application locked the logger \"{name}\" (the agent's option \"LockedLoggers\").";

    private static string WritesTo(string appender) => $"It writes to the appender \"{appender}\".";

    private Dependence DependenceOf(string name)
    {
        var path = Names.Lineage(name).ToList();
        int supplier = path.FindIndex(step => step is null || tree.Find(step)?.Level is not null);
        int last = path.FindIndex(step => step is null || tree.Find(step)?.Additivity == false);
        var chain = path.Take(last + 1).Select(step => (step, Own: tree.Find(step)?.Appenders ?? [])).ToList();
        var reached = WithTargets(chain.SelectMany(link => link.Own));
        var dedicated = WithTargets(chain.Where(link => Names.Covers(locked, link.step)).SelectMany(link => link.Own));
        int level = Math.Max((tree.Find(path[supplier])?.Level ?? NamedLevel.All).Value, tree.Threshold.Value);
        return new Dependence(name, level, path.GetRange(0, supplier + 1), chain, reached, dedicated);
    }

    private List<string> WithTargets(IEnumerable<string> direct)
    {
        var appenders = direct.Distinct().ToList();
        for (int index = 0; index < appenders.Count; index++) appenders.AddRange([.. (tree.Appenders.TryGetValue(appenders[index], out var node) ? node.Targets ?? [] : []).Except(appenders)]);
        return appenders;
    }

    private string? Harm(Dependence logger, Override candidate)
    {
        int ValueOf(string? level) => level is null ? int.MinValue : levelNamed(level)!.Value;
        if (ValueOf(candidate.Level) > logger.Level && !candidate.OnlyAdds && logger.LevelPath.Contains(candidate.Logger))
        {
            return $"It would inherit the level {candidate.Level}.";
        }
        if (ValueOf(candidate.Threshold) > logger.Level) return $"The threshold {candidate.Threshold} would silence it.";

        int position = logger.Chain.FindIndex(link => link.Logger == candidate.Logger);
        if (position >= 0)
        {
            var cutOff = candidate.Additivity == false ? logger.Chain.Skip(position + 1).SelectMany(link => link.Own) : [];
            var lost = cutOff.Concat(candidate.Detach.Intersect(logger.Chain[position].Own));
            if (lost.FirstOrDefault() is { } name) return $"It would no longer reach the appender \"{name}\".";
        }

        if (Array.Find(candidate.Attach, logger.Dedicated.Contains) is { } fed)
        {
            return $"Other events could flood or forge its appender \"{fed}\".";
        }

        if (candidate.Appender is null || !tree.Appenders.TryGetValue(candidate.Appender, out var tuned) || !logger.Appenders.Contains(candidate.Appender)) return null;
        int configured = (tuned.Threshold ?? NamedLevel.All).Value;
        return ValueOf(candidate.AppenderThreshold) > Math.Max(logger.Level, configured) ? WritesTo(candidate.Appender) : null;
    }

    /// <summary>What a locked logger's events depend on.</summary>
    /// <param name="Name">The logger, which may not exist yet.</param>
    /// <param name="Level">The lowest level value that it logs.</param>
    /// <param name="LevelPath">Itself and its ancestors, up to the one that supplies its level.</param>
    /// <param name="Chain">Itself and its ancestors as far as additivity reaches, each with its appenders.</param>
    /// <param name="Appenders">Every appender that it reaches, through forwarding too.</param>
    /// <param name="Dedicated">Those of them that belong to locked loggers.</param>
    private sealed record Dependence(
        string Name,
        int Level,
        List<string?> LevelPath,
        List<(string? Logger, string[] Own)> Chain,
        List<string> Appenders,
        List<string> Dedicated);
}
