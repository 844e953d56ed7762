namespace Logtiller.Control;

/// <summary>Finds why an override cannot apply, before anything is changed.</summary>
internal sealed class Refusals(AgentSettings settings, Survey survey, IReadOnlyList<Override> standing)
{
    public const string ReadOnly = "The application made its agent read-only (the agent's option \"ReadOnly\").";
    private readonly Locks locks = new(settings.LockedLoggers, survey);

    public string? Of(Override candidate) =>
        settings.ReadOnly ? ReadOnly
        : candidate.Unsupported is { } action ? $"With log4net, the agent cannot {action}."
        : UnknownName(candidate) ?? Untunable(candidate) ?? locks.Refusal(candidate) ?? Unguardable(candidate);

    private string? UnknownName(Override candidate)
    {
        string?[] levels = [candidate.Level, candidate.Threshold, candidate.AppenderThreshold];
        if (Array.Find(levels, name => name is not null && survey.LevelNamed(name) is null) is { } level) return $"log4net has no level {level}.";
        string?[] appenders = [.. candidate.Attach, .. candidate.Detach, candidate.Appender];
        return Array.Find(appenders, name => name is not null && !survey.Appenders.ContainsKey(name)) is { } appender
            ? $"This instance has no appender \"{appender}\"."
            : null;
    }

    private string? Untunable(Override candidate) => candidate.Appender is { } name && survey.Appenders[name] is not AppenderSkeleton
        ? $"The appender \"{name}\" has no threshold, because it is not an AppenderSkeleton."
        : null;

    /// <summary>Whatever the additivity, since that too can change.</summary>
    private string? Unguardable(Override candidate)
    {
        if (candidate.Level is null || !candidate.OnlyAdds) return null;
        if (!GateFilter.IsAvailable) return "With this version of log4net, the agent cannot keep events from appenders.";

        bool Related(string? logger) => Names.IsWithin(logger, candidate.Logger) || Names.IsWithin(candidate.Logger, logger);
        var configured = survey.Nodes.Where(node => node.Appenders.Length > 0 && Related(node.Name)).SelectMany(node => node.Appenders);
        var attached = standing.Where(other => Related(other.Logger)).SelectMany(other => other.Attach).Where(survey.Appenders.ContainsKey);
        return configured.Select(survey.NameOf).Union(attached).FirstOrDefault(name => !GateFilter.CanGuard(survey.Appenders[name])) is { } open
            ? $"The appender \"{open}\" does not use log4net's filters, so the agent cannot keep events from it. Set an ordinary level instead."
            : null;
    }
}
