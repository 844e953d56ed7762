using Logtiller.Events;

namespace Logtiller.Control;

/// <summary>Puts a view in the protocol's shapes.</summary>
internal sealed class TreeDescriber(View view, AgentSettings settings, Redactor redactor)
{
    /// <summary>With the head and the status, a first report must fit in one message.</summary>
    private const int LoggerBytes = Limits.MessageBytes * 3 / 4;
    private readonly Survey survey = view.Survey;

    public static string[] Capabilities(AgentSettings settings)
    {
        if (settings.ReadOnly) return [];
        string[] byFilter = GateFilter.IsAvailable ? ["consoleOnly", "when", "flightRecorder"] : [];
        return ["level", "budget", "additivity", "attach", "threshold", "appenderThreshold", .. byFilter];
    }

    public static List<string> AppenderNames(IEnumerable<IAppender> appenders, Survey survey) => [.. appenders.Take(Limits.TreeAppenders).Select(survey.NameOf)];

    /// <summary>Each logger's JSON, by the JSON of its name. Past the limits, those that have settings are kept.</summary>
    public Dictionary<string, string> Loggers()
    {
        var loggers = new Dictionary<string, string>();
        int bytes = 0;
        foreach (var node in survey.Nodes.OrderBy(each => !each.HasSettings && view.Plan.For(each) is null))
        {
            if (node.Name?.Length > Limits.LoggerNameLength) continue;
            string state = JsonWriter.Write(Describe(node));
            bytes += System.Text.Encoding.UTF8.GetByteCount(state);
            if (loggers.Count == Limits.TreeLoggers || bytes > LoggerBytes) break;
            loggers[JsonWriter.Write(node.Name)] = state;
        }
        return loggers;
    }

    public JsonObject Head(int loggersShown)
    {
        var describer = new AppenderDescriber(view, redactor);
        // An application may give a logger a level that it never put in the repository's map.
        var levels = survey.Levels.Concat(survey.Nodes.Select(node => node.Level).OfType<Level>())
            .GroupBy(level => level.WireName(), (_, same) => same.First())
            .OrderBy(level => level.Value)
            // Of two names for a value, the console prefers the first: DEBUG before FINE.
            .ThenBy(level => level.Name.StartsWith("FINE", StringComparison.Ordinal))
            .ThenBy(level => level.Name, StringComparer.Ordinal)
            .Take(200)
            .Select(level => new JsonObject { ["name"] = level.WireName(), ["value"] = level.Value });
        return new JsonObject
        {
            ["libraries"] = new[] { new JsonObject { ["name"] = "log4net", ["levels"] = levels, ["capabilities"] = Capabilities(settings) } },
            ["appenders"] = survey.Appenders.Take(Limits.TreeAppenders).Select(each => describer.Describe(each.Key, each.Value)),
            ["threshold"] = (view.Plan.Threshold ?? survey.Threshold).WireName(),
            ["configuredThreshold"] = survey.Threshold.WireName(),
            ["readOnly"] = settings.ReadOnly,
            ["omittedLoggers"] = survey.Nodes.Count - loggersShown,
        };
    }

    private JsonObject Describe(Node node)
    {
        var plan = view.Plan.For(node);
        var gate = view.Plan.GateOf(node);
        return new JsonObject
        {
            ["name"] = node.Name,
            ["configuredLevel"] = node.Level?.WireName(),
            ["effectiveLevel"] = gate.Level.WireName(),
            ["additivity"] = plan?.Additivity ?? node.Additivity,
            ["appenders"] = AppenderNames(view.Plan.AppendersOf(node), survey),
        }
        .With("overrideLevel", plan?.Level?.Level.WireName())
        .With("consoleLevel", gate.ConsoleLevel?.WireName())
        .With("configuredAdditivity", plan?.Additivity is null ? null : node.Additivity)
        .With("configuredAppenders", plan?.Attachments.Count > 0 ? AppenderNames(node.Appenders, survey) : null)
        .With("locked", Names.Covers(settings.LockedLoggers, node.Name) ? true : null)
        .With("hidden", Names.Covers(settings.HiddenLoggers, node.Name) ? true : null);
    }
}
