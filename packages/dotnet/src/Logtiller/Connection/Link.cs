using Logtiller.Control;

namespace Logtiller.Connection;

/// <summary>Keeps one connection to the server, on the thread pool, whose threads keep no process alive.</summary>
internal sealed class Link : IDisposable
{
    private const int ProtocolVersion = 1;
    private const int FirstRetryMs = 250;
    private const int LastRetryMs = 5000;

    /// <summary>A refusal is unlikely to be lifted soon, and costs the server a look-up.</summary>
    private const int LastRetryAfterRefusalMs = 30_000;

    /// <summary>A connection that lasted this long was a success, and the back-off starts again.</summary>
    private const int StableMs = 5000;

    /// <summary>A server's restart is not worth a line on the application's standard error.</summary>
    private const int QuietFailures = 4;
    private const int LongestWaitForReadyMs = 15_000;
    private const int GoodbyeMs = 200;

    private readonly AgentRuntime runtime;
    private readonly CancellationTokenSource stopping = new();
    private readonly TaskCompletionSource<bool> ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile SocketIoChannel? open;
    private int failures;
    private string? complaint;

    public Link(AgentRuntime runtime)
    {
        this.runtime = runtime;
        AppDomain.CurrentDomain.ProcessExit += OnExit;
        var token = stopping.Token;
        _ = Task.Delay(LongestWaitForReadyMs, token).ContinueWith(_ => ready.TrySetResult(false), TaskScheduler.Default);
        _ = Task.Run(() => RunAsync(token), token);
    }

    public Task<bool> Ready => ready.Task;

    /// <summary>Half of the exponential delay, and a random part of the other half, so that a fleet does not return in step.</summary>
    public static int RetryDelay(int failures, int longestMs)
    {
        // .NET Framework seeds Random from the clock, which processes that start together share.
        double random = new Random(Guid.NewGuid().GetHashCode()).NextDouble();
        return (int)(Math.Min(longestMs, FirstRetryMs * Math.Pow(2, failures)) * (1 + random) / 2);
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= OnExit;
        if (open is { } channel) Task.WaitAny([channel.SayGoodbyeAsync()], GoodbyeMs);
        stopping.Cancel();
    }

    private void OnExit(object sender, EventArgs exit) => Dispose();

    private async Task RunAsync(CancellationToken stopped)
    {
        while (true)
        {
            int longestMs = LastRetryMs;
            try
            {
                await ServeAsync(stopped).ConfigureAwait(false);
            }
            catch (HandshakeRefusedException refusal) when (refusal.Code != "unavailable")
            {
                longestMs = LastRetryAfterRefusalMs;
                Complain(refusal.Code == "bad-token"
                    ? $"The server at {runtime.Settings.Url} refused the agent's token. Check \"Token\" or LOGTILLER_TOKEN."
                    : $"The server at {runtime.Settings.Url} refused the agent ({refusal.Code}): {refusal.Message}");
            }
            catch (Exception cause)
            {
                if (stopped.IsCancellationRequested) return;
                string reason = cause is OperationCanceledException ? "no answer in time" : Faults.Describe(cause);
                if (failures >= QuietFailures) Complain($"The agent cannot reach {runtime.Settings.Url} ({reason}). It keeps trying, and logging goes on.");
            }
            await Task.Delay(RetryDelay(failures++, longestMs), stopped).ConfigureAwait(false);
        }
    }

    /// <summary>Throws only if it cannot connect.</summary>
    private async Task ServeAsync(CancellationToken stopped)
    {
        var settings = runtime.Settings;
        using var channel = new SocketIoChannel(stopped);
        await channel.OpenAsync(settings.Url, new JsonObject
        {
            ["protocol"] = ProtocolVersion,
            ["token"] = settings.Token,
            ["environment"] = settings.Environment,
            ["service"] = settings.Service,
            ["instance"] = runtime.Instance,
            ["capabilities"] = TreeDescriber.Capabilities(settings),
        }).ConfigureAwait(false);

        long since = Clock.Monotonic;
        (open, complaint) = (channel, null);
        await new Session(runtime, channel, () => ready.TrySetResult(true)).RunAsync().ConfigureAwait(false);
        open = null;
        failures = Clock.Monotonic - since >= StableMs ? 0 : Math.Min(failures, QuietFailures - 1);
    }

    /// <summary>Once an outage, unless the cause changes.</summary>
    private void Complain(string message)
    {
        if (message != complaint) Faults.Report(message);
        complaint = message;
        ready.TrySetResult(false);
    }
}
