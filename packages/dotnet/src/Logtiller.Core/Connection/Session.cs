using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Net.WebSockets;

namespace Logtiller.Connection;

/// <summary>Serves one connection. Its searches, tails and knowledge of what the server has been told end with it.</summary>
internal sealed class Session
{
    private readonly AgentRuntime runtime;
    private readonly SocketIoChannel channel;
    private readonly Func<bool> isOutdated;
    private readonly Inspection inspection;
    private readonly Reporter reporter;
    private readonly Tails tails;
    private readonly Signal changed = new();
    private readonly ConcurrentDictionary<string, CancellationTokenSource> searches = new();
    private int searching;

    /// <param name="runtime">The agent.</param>
    /// <param name="channel">Open.</param>
    /// <param name="synchronized">Called once the server's overrides are in force.</param>
    /// <param name="isOutdated">Whether the handshake is no longer true, so that the connection must be made anew.</param>
    public Session(AgentRuntime runtime, SocketIoChannel channel, Action synchronized, Func<bool> isOutdated)
    {
        (this.runtime, this.channel, this.isOutdated) = (runtime, channel, isOutdated);
        inspection = new Inspection(runtime);
        reporter = new Reporter(runtime, channel, changed, synchronized);
        tails = new Tails(runtime, channel, changed);
    }

    public static bool IsDisconnection(Exception cause) => cause is OperationCanceledException or WebSocketException or SocketException or IOException or ObjectDisposedException;

    /// <summary>Listens on this thread until the connection ends. Never throws.</summary>
    public void Run()
    {
        runtime.Controller.Changed += reporter.Hurry;
        Threads.Start("Logtiller reports", () => UntilClosed(Speak));
        UntilClosed(Listen);
        runtime.Controller.Changed -= reporter.Hurry;
        changed.Raise();
    }

    /// <summary>When one loop ends, both do, and the next connection starts afresh.</summary>
    private void UntilClosed(Action loop)
    {
        try
        {
            loop();
        }
        catch (Exception cause) when (cause is not ThreadAbortException)
        {
            if (!IsDisconnection(cause)) Faults.Report("The agent's connection failed", cause);
        }
        channel.Dispose();
    }

    private void Speak()
    {
        var uploads = new Uploads(runtime.Captures, channel);
        while (!channel.Closed.IsCancellationRequested && !isOutdated()) changed.Wait(Math.Min(reporter.Step(), Math.Min(tails.Step(), uploads.Step())));
    }

    private void Listen()
    {
        while (true)
        {
            var message = channel.Receive();
            string id = message.Body.Text("id") ?? "";
            if (message.Name == "overrides") reporter.Receive(message.Body);
            else if (message.Name == "tail.stop") tails.Stop(id);
            else if (message.Name == "search.cancel") CancelSearch(id);
            else if (message.Name is "search" or "statements" or "properties") StartSearch(message, id);
            else if (message.ReplyId.Length > 0) Answer(message, () => ValueFor(message));
        }
    }

    private JsonObject ValueFor(Incoming request) => request.Name switch
    {
        "stats" => inspection.Stats(),
        "activity" => runtime.Buffer.Activity(request.Body.Flag("loggers") == true),
        "tail.start" => tails.Start(request.Body, inspection.Compile(request.Body)),
        "buffer.clear" => inspection.Clear(request.Body.Required<string>("buffer")),
        "catalog" => new JsonObject { ["appenders"] = Array.Empty<object>(), ["layouts"] = Array.Empty<object>(), ["filters"] = Array.Empty<object>() },
        "test-event" => throw new NotSupportedException($"With {runtime.View.Libraries.Name}, the agent cannot log a test event."),
        "preview" => throw new NotSupportedException($"With {runtime.View.Libraries.Name}, the agent cannot preview a layout."),
        _ => throw new NotSupportedException($"This agent does not know the request \"{request.Name}\"."),
    };

    /// <summary>Whatever a request holds, its failure goes back to the server and never into the application.</summary>
    private void Answer(Incoming request, Func<JsonObject> value)
    {
        JsonObject reply;
        try
        {
            reply = new JsonObject { ["ok"] = true, ["value"] = value() };
        }
        catch (Exception cause)
        {
            reply = new JsonObject { ["ok"] = false, ["error"] = Faults.Describe(cause) };
        }
        channel.Reply(request, reply);
    }

    private void CancelSearch(string id)
    {
        if (searches.TryRemove(id, out var cancellation)) cancellation.Cancel();
    }

    private void StartSearch(Incoming request, string id)
    {
        CancelSearch(id);
        if (Volatile.Read(ref searching) >= Limits.Searches)
        {
            Answer(request, () => throw new InvalidOperationException($"This instance is already running {Limits.Searches} searches. Try again in a moment."));
            return;
        }
        Interlocked.Increment(ref searching);
        var cancellation = searches[id] = new CancellationTokenSource();
        Threads.Start("Logtiller search", () => Search(request, id, cancellation));
    }

    private void Search(Incoming request, string id, CancellationTokenSource cancellation)
    {
        try
        {
            using var registration = channel.Closed.Register(cancellation.Cancel);
            Answer(request, () => request.Name switch
            {
                "statements" => inspection.Statements(request.Body, cancellation.Token),
                "properties" => inspection.Properties(request.Body, cancellation.Token),
                _ => inspection.Search(request.Body, cancellation.Token),
            });
        }
        catch (Exception cause) when (IsDisconnection(cause))
        {
            // Nobody is left to answer.
        }
        finally
        {
            ((IDictionary<string, CancellationTokenSource>)searches).Remove(new KeyValuePair<string, CancellationTokenSource>(id, cancellation));
            Interlocked.Decrement(ref searching);
        }
    }
}
