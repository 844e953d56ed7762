namespace Logtiller.Support;

/// <summary>The agent's own troubles. They never go through the application's logging, which could loop.</summary>
internal static class Faults
{
    private const int RepeatAfterMs = 60_000;
    private const int MostRemembered = 20;
    private static readonly Dictionary<string, long> ReportedAt = [];

    public static Action<string> Output { get; set; } = line => Console.Error.WriteLine(line);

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
            Output($"Logtiller: {message}");
        }
        catch (Exception)
        {
            // A listener of the application's failed, and there is nowhere else to say so.
        }
    }

    public static string Describe(Exception cause) => cause.GetBaseException().Message.Cut(1000);
}
