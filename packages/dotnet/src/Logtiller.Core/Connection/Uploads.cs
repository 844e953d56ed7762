using System.Collections.Concurrent;
using Logtiller.Captures;

namespace Logtiller.Connection;

/// <summary>Sends captures one at a time, until the server has stored each or refused it several times.</summary>
internal sealed class Uploads(ConcurrentQueue<Capture> waiting, SocketIoChannel channel)
{
    private const int LookMs = 500;
    private const int AnswerMs = 30_000;
    private const int MostRefusals = 5;
    private volatile JsonObject? reply;
    private bool sent;
    private long due;
    private int refusals;

    /// <returns>Milliseconds until the next step is due.</returns>
    public int Step()
    {
        long now = Clock.Monotonic;
        if (!waiting.TryPeek(out var capture) || (now < due && !(sent && reply is not null))) return LookMs;
        if (sent)
        {
            sent = false;
            bool stored = reply?.Flag("ok") == true;
            if (!stored && ++refusals < MostRefusals)
            {
                due = now + Link.RetryDelay(refusals, AnswerMs);
                return LookMs;
            }
            if (!stored) Faults.Report($"The server did not store a capture: {reply?.Text("error") ?? "it gave no answer"}");
            Finish(capture, stored);
        }
        else if (capture.Read() is { } upload)
        {
            (reply, sent, due) = (null, true, now + AnswerMs);
            channel.Emit("capture", upload, answer => reply = answer ?? []);
        }
        else Finish(capture, stored: false);
        return LookMs;
    }

    private void Finish(Capture capture, bool stored)
    {
        (refusals, due) = (0, 0);
        waiting.TryDequeue(out _);
        try
        {
            capture.Done?.Invoke(stored);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            Faults.Report("A crash dump could not be put away", cause);
        }
    }
}
