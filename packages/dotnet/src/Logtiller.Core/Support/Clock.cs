using System.Diagnostics;

namespace Logtiller.Support;

internal static class Clock
{
    private static readonly Stopwatch Watch = Stopwatch.StartNew();
    private static readonly long EpochTicks = new DateTime(1970, 1, 1, 0, 0, 0, DateTimeKind.Utc).Ticks;

    /// <summary>Milliseconds that no change of the wall clock affects.</summary>
    public static long Monotonic => Watch.ElapsedMilliseconds;

    public static long Now => EpochMs(DateTime.UtcNow);

    public static long EpochMs(DateTime utc) => Math.Max(0, (utc.Ticks - EpochTicks) / TimeSpan.TicksPerMillisecond);

    /// <summary>How long to rest after work that began at <paramref name="start"/>, so that it takes at most 2% of a core.</summary>
    public static int RestAfter(long start, int least) => (int)Math.Max(least, Math.Min(Monotonic - start, 100) * 50);
}
