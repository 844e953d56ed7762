using System.Collections.Concurrent;

namespace Logtiller.Connection;

/// <summary>Sends captures one at a time, until the server has stored each or refused it several times.</summary>
internal sealed class Uploads(ConcurrentQueue<JsonObject> waiting, SocketIoChannel channel)
{
    private const int LookMs = 500;
    private const int AnswerMs = 30_000;
    private const int MostRefusals = 5;

    public async Task RunAsync()
    {
        for (int refusals = 0; ;)
        {
            await Task.Delay(refusals == 0 ? LookMs : Link.RetryDelay(refusals, AnswerMs), channel.Closed).ConfigureAwait(false);
            if (!waiting.TryPeek(out var capture)) continue;

            string? problem = "it gave no answer";
            var answered = new Signal();
            await channel.EmitAsync("capture", capture, reply =>
            {
                problem = reply?.Flag("ok") == true ? null : reply?.Text("error") ?? "it gave no reason";
                answered.Raise();
            }).ConfigureAwait(false);
            await answered.WaitAsync(AnswerMs, channel.Closed).ConfigureAwait(false);

            if (problem is not null && ++refusals < MostRefusals) continue;
            if (problem is not null) Faults.Report($"The server did not store a capture: {problem}");
            waiting.TryDequeue(out _);
            refusals = 0;
        }
    }
}
