namespace Logtiller.Statements;

/// <summary>The overrides on the statements of one logger. Its descendants do not inherit them.</summary>
internal sealed class StatementGate
{
    private readonly Dictionary<string, LevelRules> byLevel = [];

    /// <summary>The lowest level at which one of them enables a statement.</summary>
    public NamedLevel? Opened { get; private set; }

    /// <summary>Call it for each override, from the lowest layer to the highest.</summary>
    public void Lay(Override next, NamedLevel level)
    {
        long digest = next.Statement!.Value.Digest;
        if (!byLevel.TryGetValue(level.Name, out var rules)) byLevel[level.Name] = rules = new LevelRules();
        rules.Statements.TryGetValue(digest, out var rule);
        rules.Statements[digest] = next.KeepsPerSecond is not null ? rule with { Limit = next }
            : next.ConsoleOnly ? rule with { ConsoleOnlyBy = next }
            : rule with { EnabledBy = next, Limit = null };
        if (next.KeepsPerSecond is not null) return;
        rules.Enables = true;
        if (!(Opened?.Value <= level.Value)) Opened = level;
    }

    public bool Opens(NamedLevel level) => byLevel.TryGetValue(level.Name, out var rules) && rules.Enables;

    /// <summary>Whether the answer for a call depends on its statement.</summary>
    /// <param name="level">The call's.</param>
    /// <param name="usual">What the logger's level makes of the call.</param>
    public bool Concerns(NamedLevel level, Admission usual) => byLevel.TryGetValue(level.Name, out var rules) && (rules.Enables || usual.Reach == Reach.Appenders);

    /// <summary>Counts the call against its statement's limit, so ask once. An event that is held back still reaches the console. Never throws.</summary>
    /// <returns>Null if no override on its statement applies.</returns>
    public Admission? Admit(NamedLevel level, Admission usual, ILogCall call, AgentRuntime runtime)
    {
        if (!Concerns(level, usual) || runtime.StatementOf(call) is not { } digest || !byLevel[level.Name].Statements.TryGetValue(digest, out var rule)) return null;
        var admission = usual;
        if (rule.EnabledBy is { Meter.Exhausted: null } && usual.Reach != Reach.Appenders) admission = new Admission(Reach.Appenders, rule.EnabledBy);
        else if (rule.ConsoleOnlyBy is { Meter.Exhausted: null } && usual.Reach == Reach.Nowhere) admission = new Admission(Reach.ConsoleOnly, rule.ConsoleOnlyBy);
        return admission.Reach == Reach.Appenders && rule.Limit is { KeepsPerSecond: { } most } limit && limit.Meter.HoldsBack(most)
            ? admission with { Reach = Reach.ConsoleOnly, IsHeldBack = true }
            : admission;
    }

    private readonly record struct Rule(Override? EnabledBy, Override? ConsoleOnlyBy, Override? Limit);

    private sealed class LevelRules
    {
        /// <summary>By the digests of their texts.</summary>
        public Dictionary<long, Rule> Statements { get; } = [];

        public bool Enables { get; set; }
    }
}
