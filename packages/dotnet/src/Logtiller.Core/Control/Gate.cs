namespace Logtiller.Control;

internal enum Reach
{
    Nowhere,
    ConsoleOnly,
    Appenders,
}

/// <param name="Reach">Who gets the event.</param>
/// <param name="Payer">The override whose budget pays; null if the application would have logged it anyway.</param>
/// <param name="IsHeldBack">A limit on its statement keeps it from the appenders.</param>
internal readonly record struct Admission(Reach Reach, Override? Payer = null, bool IsHeldBack = false);

/// <summary>Decides which of a logger's events are enabled, and for whom.</summary>
/// <param name="Level">Appenders get events from this level up.</param>
/// <param name="Source">The override that supplies it, if one does.</param>
/// <param name="Configured">What it would be with no override at all.</param>
/// <param name="Extras">Lower levels that only add events. Those that reach appenders come first.</param>
internal sealed record Gate(NamedLevel Level, Override? Source, NamedLevel Configured, PlannedLevel[] Extras)
{
    /// <summary>The parent of the root's gate.</summary>
    public static readonly Gate Default = new(NamedLevel.Debug, null, NamedLevel.Debug, []);

    /// <summary>A lower level at which single statements of this very logger are enabled. <see cref="StatementGate"/> decides which.</summary>
    public NamedLevel? Opened { get; init; }

    /// <summary>No event below this is enabled, in any context.</summary>
    public NamedLevel Floor => (Lowest(Extras) ?? Level) is var lowest && Opened?.Value < lowest.Value ? Opened : lowest;

    /// <summary>This gate with its level alone.</summary>
    public Gate Plain => this with { Extras = [], Opened = null };

    /// <summary>The lowest level that the console gets in every context, where that is lower than the appenders'.</summary>
    public NamedLevel? ConsoleLevel => Lowest(Extras.Where(extra => extra.Source.When.Length == 0));

    /// <summary>A child's gate. Extra levels are inherited as levels are: down to, but not into, a logger with its own.</summary>
    public Gate Derive(NamedLevel? configured, LoggerPlan? plan)
    {
        var assigned = plan?.Level?.Level ?? configured;
        if (assigned is null && Opened is null && plan is not { AddsEvents: true }) return this;
        var level = assigned ?? Level;
        var extras = (plan?.Extras.Select(extra => extra.Level) ?? [])
            .Concat(assigned is null ? Extras : [])
            .Where(extra => extra.Level.Value < level.Value)
            .OrderBy(extra => extra.Source.ConsoleOnly);
        return new Gate(level, assigned is null ? Source : plan?.Level?.Source, configured ?? Configured, [.. extras]) { Opened = plan?.Statements?.Opened };
    }

    public Admission Admit(int value, IEventContext context)
    {
        if (value >= Level.Value) return new Admission(Reach.Appenders, value >= Configured.Value ? null : Source);
        foreach (var (level, source) in Extras)
        {
            if (value < level.Value || source.Meter.Exhausted is not null || !source.HoldsIn(context)) continue;
            return new Admission(source.ConsoleOnly ? Reach.ConsoleOnly : Reach.Appenders, source);
        }
        return new Admission(Reach.Nowhere);
    }

    public bool IsSameAs(Gate? other) => other is not null && this with { Extras = other.Extras } == other && Extras.SequenceEqual(other.Extras);

    private static NamedLevel? Lowest(IEnumerable<PlannedLevel> extras) => extras.Select(extra => extra.Level).OrderBy(level => level.Value).FirstOrDefault();
}
