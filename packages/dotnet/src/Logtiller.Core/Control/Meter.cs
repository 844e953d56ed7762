using System.Globalization;

namespace Logtiller.Control;

/// <summary>Counts the events that one override lets through or holds back. It outlives the sets in which the server lists that override.</summary>
internal sealed class Meter
{
    private readonly object gate = new();
    private long inSecond;
    private long secondEnds;
    private volatile string? exhausted;

    public long Total { get; private set; }

    public long HeldBack { get; private set; }

    /// <summary>Why the override has ended, once it has.</summary>
    public string? Exhausted => exhausted;

    /// <returns>Whether this is the event that exhausts it.</returns>
    public bool Charge(Override charged)
    {
        lock (gate)
        {
            if (exhausted is not null) return false;
            Count();
            Total++;
            if (Total >= charged.MostEvents) exhausted = $"It used up its budget of {Events(charged.MostEvents)}.";
            else if (inSecond > charged.MostPerSecond) exhausted = $"It exceeded its budget of {Events(charged.MostPerSecond)} a second.";
            return exhausted is not null;
        }
    }

    /// <summary>Counts an event of a limited statement.</summary>
    /// <returns>Whether it is past the limit for its second.</returns>
    public bool HoldsBack(double perSecond)
    {
        lock (gate)
        {
            Count();
            if (inSecond > perSecond) HeldBack++;
            return inSecond > perSecond;
        }
    }

    private void Count()
    {
        long now = Clock.Monotonic;
        if (now >= secondEnds) (secondEnds, inSecond) = (now + 1000, 0);
        inSecond++;
    }

    private static string Events(double? count) => string.Format(CultureInfo.InvariantCulture, "{0:N0} event{1}", count, count == 1 ? "" : "s");
}
