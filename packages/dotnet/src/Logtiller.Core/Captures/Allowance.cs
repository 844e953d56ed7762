namespace Logtiller.Captures;

/// <summary>In a storm, a flight recorder makes a few captures, then one for each interval.</summary>
internal sealed class Allowance
{
    private const int Burst = 3;
    private const double IntervalMs = 60_000;
    private readonly object gate = new();
    private double left = Burst;
    private long countedAt = Clock.Monotonic;

    public bool IsSpent => !Take(0);

    public bool TakeTurn() => Take(1);

    private bool Take(int turns)
    {
        lock (gate)
        {
            long now = Clock.Monotonic;
            (left, countedAt) = (Math.Min(Burst, left + ((now - countedAt) / IntervalMs)), now);
            if (left < 1) return false;
            left -= turns;
            return true;
        }
    }
}
