namespace Logtiller.Control;

/// <summary>Finds why an override cannot apply, before anything is changed. If one source refuses it, none applies it.</summary>
internal sealed class Refusals(AgentSettings settings, Libraries libraries, IReadOnlyList<Override> standing)
{
    public const string ReadOnly = "The application made its agent read-only (the agent's option \"ReadOnly\").";
    private readonly Locks[] locks = [.. libraries.InUse.Select(tree => new Locks(settings.LockedLoggers, tree, libraries.LevelNamed))];

    public string? Of(Override candidate) => settings.ReadOnly
        ? ReadOnly
        : Unsupported(candidate)
            ?? candidate.Trigger?.Refusal
            ?? HiddenStatement(candidate)
            ?? UnknownName(candidate)
            ?? ForeignAppender(candidate)
            ?? locks.Select(each => each.Refusal(candidate)).Concat(libraries.InUse.Select(tree => tree.Refusal(candidate, standing))).FirstOrDefault(reason => reason is not null);

    private string? Unsupported(Override candidate) =>
        candidate.Needs.Where(need => !libraries.InUse.Any(tree => tree.Capabilities.Contains(need.Capability)))
            .Select(need => $"With {libraries.Name}, the agent cannot {need.Action}.")
            .FirstOrDefault();

    /// <summary>What an override holds back is counted, which would confirm a guess at a hidden message.</summary>
    private string? HiddenStatement(Override candidate) => candidate.Statement is not null && Names.Covers(settings.HiddenLoggers, candidate.Logger)
        ? $"The application hides the events of \"{candidate.Logger}\" (the agent's option \"HiddenLoggers\")."
        : null;

    private string? UnknownName(Override candidate)
    {
        string?[] levels = [candidate.Level, candidate.Threshold, candidate.AppenderThreshold];
        if (Array.Find(levels, name => name is not null && libraries.LevelNamed(name) is null) is { } level) return $"{libraries.Name} has no level {level}.";
        return candidate.AppenderNames.FirstOrDefault(name => libraries.OwnerOfAppender(name) is null) is { } appender
            ? $"This instance has no appender \"{appender}\"."
            : null;
    }

    private string? ForeignAppender(Override candidate)
    {
        var owners = libraries.InUse.Where(tree => tree.Find(candidate.Logger) is { IsPlaceholder: false }).ToList();
        return owners.Count > 0 && Array.Find(candidate.Attach, name => !owners.Contains(libraries.OwnerOfAppender(name)!)) is { } appender
            ? $"The appender \"{appender}\" belongs to {libraries.OwnerOfAppender(appender)!.Library}, and this logger to {owners[0].Library}."
            : null;
    }
}
