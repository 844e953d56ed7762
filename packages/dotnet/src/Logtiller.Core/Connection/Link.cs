using System.Net.Sockets;
using Logtiller.Captures;

namespace Logtiller.Connection;

/// <summary>Keeps one connection to the server, on a thread of its own.</summary>
internal sealed class Link(AgentRuntime runtime, CrashDumps dumps) : IDisposable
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

    /// <summary>The capabilities that a read-only agent has too.</summary>
    private static readonly string[] Reading = ["statements", "activity", "traces"];

    private readonly CancellationTokenSource stopping = new();
    private readonly TaskCompletionSource<bool> ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile SocketIoChannel? open;
    private Termination? termination;
    private int started;
    private int failures;
    private string? complaint;

    public Task<bool> Ready => ready.Task;

    /// <summary>Half of the exponential delay, and a random part of the other half, so that a fleet does not return in step.</summary>
    public static int RetryDelay(int failures, int longestMs)
    {
        // .NET Framework seeds Random from the clock, which processes that start together share.
        double random = new Random(Guid.NewGuid().GetHashCode()).NextDouble();
        return (int)(Math.Min(longestMs, FirstRetryMs * Math.Pow(2, failures)) * (1 + random) / 2);
    }

    /// <summary>Only the first call counts.</summary>
    public void Start()
    {
        if (Interlocked.Exchange(ref started, 1) == 1) return;
        AppDomain.CurrentDomain.ProcessExit += OnExit;
        AppDomain.CurrentDomain.DomainUnload += OnExit;
        termination = new Termination(OnSignal);
        _ = Task.Delay(LongestWaitForReadyMs, stopping.Token).ContinueWith(_ => ready.TrySetResult(false), TaskScheduler.Default);
        Threads.Start("Logtiller connection", Run);
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= OnExit;
        AppDomain.CurrentDomain.DomainUnload -= OnExit;
        termination?.Dispose();
        SayGoodbye();
        stopping.Cancel();
        ready.TrySetResult(false);
    }

    private void OnExit(object sender, EventArgs exit) => Dispose();

    /// <summary>If the application cancels the signal after all, the agent connects again.</summary>
    private void OnSignal()
    {
        SayGoodbye();
        open?.Dispose();
    }

    private void SayGoodbye()
    {
        try
        {
            // Half for its turn, and half for the sending.
            open?.SayGoodbye(GoodbyeMs / 2);
        }
        catch (Exception cause) when (Session.IsDisconnection(cause))
        {
            // The server takes the instance for lost.
        }
    }

    private void Run()
    {
        if (runtime.Settings.LastWords) dumps.Waiting().ForEach(runtime.Captures.Enqueue);
        for (int longestMs; !stopping.IsCancellationRequested; stopping.Token.WaitHandle.WaitOne(RetryDelay(failures++, longestMs)))
        {
            longestMs = LastRetryMs;
            try
            {
                Serve();
            }
            catch (HandshakeRefusedException refusal) when (refusal.Code != "unavailable")
            {
                longestMs = LastRetryAfterRefusalMs;
                Complain(refusal.Code == "bad-token"
                    ? $"The server at {runtime.Settings.Url} refused the agent's token. Check \"Token\" or LOGTILLER_TOKEN."
                    : $"The server at {runtime.Settings.Url} refused the agent ({refusal.Code}): {refusal.Message}");
            }
            catch (WrongAddressException wrong)
            {
                Complain(wrong.Message);
            }
            catch (Exception cause)
            {
                if (stopping.IsCancellationRequested) return;
                string reason = cause.GetBaseException() is SocketException { SocketErrorCode: SocketError.TimedOut } ? "no answer in time" : Faults.Describe(cause);
                if (failures >= QuietFailures) Complain($"The agent cannot reach {runtime.Settings.Url} ({reason}). It keeps trying, and logging goes on.");
            }
        }
    }

    /// <summary>Throws only if it cannot connect.</summary>
    private void Serve()
    {
        var settings = runtime.Settings;
        string[] capabilities = Capabilities();
        using var channel = new SocketIoChannel(stopping.Token);
        channel.Open(settings.Url, new JsonObject
        {
            ["protocol"] = ProtocolVersion,
            ["token"] = settings.Token,
            ["environment"] = settings.Environment,
            ["service"] = settings.Service,
            ["instance"] = runtime.Instance,
            ["capabilities"] = capabilities,
        });

        long since = Clock.Monotonic;
        (open, complaint) = (channel, null);
        // Only a handshake can declare the capabilities of a source that joins later.
        new Session(runtime, channel, () => ready.TrySetResult(true), () => Capabilities().Except(capabilities).Any()).Run();
        open = null;
        failures = Clock.Monotonic - since >= StableMs ? 0 : Math.Min(failures, QuietFailures - 1);
    }

    private string[] Capabilities() => runtime.Settings.ReadOnly
        ? Reading
        : [.. runtime.View.Libraries.InUse.SelectMany(tree => tree.Capabilities).Distinct(), "separateConsoleOnly", "trigger", .. Reading];

    /// <summary>Once an outage, unless the cause changes.</summary>
    private void Complain(string message)
    {
        if (message != complaint) Faults.Report(message);
        complaint = message;
        ready.TrySetResult(false);
    }
}
