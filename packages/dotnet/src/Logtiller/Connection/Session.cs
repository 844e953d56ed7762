using System.Collections.Concurrent;
using System.Net.WebSockets;

namespace Logtiller.Connection;

/// <summary>Serves one connection. Its searches, tails and knowledge of what the server has been told end with it.</summary>
internal sealed class Session(AgentRuntime runtime, SocketIoChannel channel, Action synchronized)
{
    private readonly Inspection inspection = new(runtime);
    private readonly Reporter reporter = new(runtime, channel, synchronized);
    private readonly Tails tails = new(runtime.Buffer, channel);
    private readonly ConcurrentDictionary<string, CancellationTokenSource> searches = new();
    private int searching;

    /// <summary>Ends with the connection. Never throws.</summary>
    public Task RunAsync() => Task.WhenAll(
        UntilClosed(ListenAsync),
        UntilClosed(reporter.RunAsync),
        UntilClosed(tails.RunAsync),
        UntilClosed(new Uploads(runtime.Recorder.Waiting, channel).RunAsync));

    private static bool IsDisconnection(Exception cause) => cause is OperationCanceledException or WebSocketException or IOException or ObjectDisposedException;

    /// <summary>When one loop ends, all do, and the next connection starts afresh.</summary>
    private async Task UntilClosed(Func<Task> loop)
    {
        try
        {
            await Task.Run(loop).ConfigureAwait(false);
        }
        catch (Exception cause)
        {
            if (!IsDisconnection(cause)) Faults.Report("The agent's connection failed", cause);
        }
        channel.Close();
    }

    private async Task ListenAsync()
    {
        while (true)
        {
            var message = await channel.ReceiveAsync().ConfigureAwait(false);
            string id = message.Body.Text("id") ?? "";
            if (message.Name == "overrides") reporter.Receive(message.Body);
            else if (message.Name == "tail.stop") tails.Stop(id);
            else if (message.Name == "search.cancel") CancelSearch(id);
            else if (message.Name == "search") await StartSearchAsync(message, id).ConfigureAwait(false);
            else if (message.ReplyId.Length > 0) await AnswerAsync(message, () => Answer(message)).ConfigureAwait(false);
        }
    }

    private JsonObject Answer(Incoming request) => request.Name switch
    {
        "stats" => inspection.Stats(),
        "tail.start" => tails.Start(request.Body, inspection.Compile(request.Body)),
        "buffer.clear" => inspection.Clear(request.Body.Required<string>("buffer")),
        "catalog" => new JsonObject { ["appenders"] = Array.Empty<object>(), ["layouts"] = Array.Empty<object>(), ["filters"] = Array.Empty<object>() },
        "test-event" => throw new NotSupportedException("With log4net, the agent cannot log a test event."),
        "preview" => throw new NotSupportedException("With log4net, the agent cannot preview a layout."),
        _ => throw new NotSupportedException($"This agent does not know the request \"{request.Name}\"."),
    };

    /// <summary>Whatever a request holds, its failure goes back to the server and never into the application.</summary>
    private Task AnswerAsync(Incoming request, Func<JsonObject> answer)
    {
        JsonObject reply;
        try
        {
            reply = new JsonObject { ["ok"] = true, ["value"] = answer() };
        }
        catch (Exception cause)
        {
            reply = new JsonObject { ["ok"] = false, ["error"] = Faults.Describe(cause) };
        }
        return channel.ReplyAsync(request, reply);
    }

    private void CancelSearch(string id)
    {
        if (searches.TryRemove(id, out var cancellation)) cancellation.Cancel();
    }

    private Task StartSearchAsync(Incoming request, string id)
    {
        CancelSearch(id);
        if (Volatile.Read(ref searching) >= Limits.Searches)
        {
            return AnswerAsync(request, () => throw new InvalidOperationException($"This instance is already running {Limits.Searches} searches. Try again in a moment."));
        }
        Interlocked.Increment(ref searching);
        var cancellation = searches[id] = new CancellationTokenSource();
        // On a thread of its own, so that a long search takes none from the application's pool.
        _ = Task.Factory.StartNew(() => SearchAsync(request, id, cancellation), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return Task.CompletedTask;
    }

    private async Task SearchAsync(Incoming request, string id, CancellationTokenSource cancellation)
    {
        try
        {
            using var registration = channel.Closed.Register(cancellation.Cancel);
            await AnswerAsync(request, () => inspection.Search(request.Body, cancellation.Token)).ConfigureAwait(false);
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
