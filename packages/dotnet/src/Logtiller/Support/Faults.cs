using log4net.Util;

namespace Logtiller.Support;

/// <summary>The agent's own troubles go where log4net's do: to standard error, unless <c>LogLog.QuietMode</c> is on.</summary>
internal static class Faults
{
    private const int RepeatAfterMs = 60_000;
    private const int MostRemembered = 20;
    private static readonly Dictionary<string, long> ReportedAt = [];

    public static void Report(string activity, Exception cause) => Report($"{activity}: {Describe(cause)}");

    /// <summary>Reports a message once a minute at most, and only so many different ones. Never throws.</summary>
    public static void Report(string message)
    {
        lock (ReportedAt)
        {
            long now = Clock.Monotonic;
            foreach (var old in ReportedAt.Where(entry => now - entry.Value >= RepeatAfterMs).ToList())
            {
                ReportedAt.Remove(old.Key);
            }
            if (ReportedAt.ContainsKey(message) || ReportedAt.Count >= MostRemembered) return;
            ReportedAt[message] = now;
        }
        try
        {
            LogLog.Warn(typeof(Faults), $"Logtiller: {message}");
        }
        catch (Exception)
        {
            // A listener of the application's failed, and there is nowhere else to say so.
        }
    }

    public static string Describe(Exception cause) => cause.GetBaseException().Message.Cut(1000);
}
