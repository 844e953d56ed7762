using System.Collections.Concurrent;
using System.Globalization;
using System.Net.WebSockets;
using System.Text;

namespace Logtiller.Connection;

/// <summary>A message from the server. <paramref name="ReplyId"/> is empty unless it wants an answer.</summary>
internal sealed record Incoming(string Name, JsonObject Body, string ReplyId);

internal sealed class HandshakeRefusedException(string code, string message) : Exception(message)
{
    public string Code { get; } = code;
}

/// <summary>
/// One connection: the few frames of Engine.IO 4 and Socket.IO 5 that an agent needs. Nothing is queued here; each sender
/// waits its turn, so a server that stops reading costs no memory.
/// </summary>
internal sealed class SocketIoChannel : IDisposable
{
    private const string Connect = "40/agent,";
    private const string Disconnect = "41/agent";
    private const string Event = "42/agent,";
    private const string Acknowledge = "43/agent,";
    private const string Refuse = "44/agent,";
    private const int HandshakeMs = 10_000;

    private readonly ClientWebSocket socket = new();
    private readonly SemaphoreSlim sending = new(1);
    private readonly ConcurrentDictionary<string, Action<JsonObject?>> awaited = new();
    private readonly CancellationTokenSource life;
    private readonly byte[] chunk = new byte[8192];
    private int silenceMs = HandshakeMs;
    private long lastId;

    public SocketIoChannel(CancellationToken stopping)
    {
        life = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        Closed = life.Token;
    }

    /// <summary>Also fires when the server has missed its heartbeat.</summary>
    public CancellationToken Closed { get; }

    /// <exception cref="HandshakeRefusedException">The server answered, and said no.</exception>
    public async Task OpenAsync(Uri server, JsonObject handshake)
    {
        life.CancelAfter(HandshakeMs);
        await socket.ConnectAsync(new Uri($"ws{server.AbsoluteUri.Substring("http".Length)}socket.io/?EIO=4&transport=websocket"), Closed).ConfigureAwait(false);
        var session = BodyOf(await ReadFrameAsync().ConfigureAwait(false), "0") ?? throw new IOException("it does not speak socket.io");
        await SendAsync(Connect + JsonWriter.Write(handshake)).ConfigureAwait(false);

        string answer = await ReadFrameAsync().ConfigureAwait(false);
        if (BodyOf(answer, Refuse) is { } refusal)
        {
            throw new HandshakeRefusedException(refusal.Object("data")?.Text("code") ?? "unavailable", refusal.Text("message") ?? "");
        }
        if (BodyOf(answer, Connect) is null) throw new IOException("it did not answer the handshake");
        silenceMs = (int)(session.Required<double>("pingInterval") + session.Required<double>("pingTimeout"));
        life.CancelAfter(silenceMs);
    }

    /// <summary>The next message, after passing on any acknowledgements. Throws when the connection ends.</summary>
    public async Task<Incoming> ReceiveAsync()
    {
        while (true)
        {
            string frame = await ReadFrameAsync().ConfigureAwait(false);
            if (frame == "1" || frame.StartsWith(Disconnect, StringComparison.Ordinal)) throw new IOException("the server closed the connection");
            bool isEvent = frame.StartsWith(Event, StringComparison.Ordinal);
            int start = frame.IndexOf('[');
            if (start < 0 || !(isEvent || frame.StartsWith(Acknowledge, StringComparison.Ordinal))) continue;

            string id = frame.Substring(Event.Length, start - Event.Length);
            var arguments = (List<object?>)JsonReader.Read(frame.Substring(start))!;
            if (isEvent) return new Incoming(arguments.FirstOrDefault() as string ?? "", arguments.ElementAtOrDefault(1) as JsonObject ?? [], id);
            if (awaited.TryRemove(id, out var answered)) answered(arguments.FirstOrDefault() as JsonObject);
        }
    }

    /// <summary>Ends when the message is sent. <paramref name="answered"/> runs when the server acknowledges it.</summary>
    public Task EmitAsync(string name, JsonObject body, Action<JsonObject?>? answered = null)
    {
        string id = answered is null ? "" : Interlocked.Increment(ref lastId).ToString(CultureInfo.InvariantCulture);
        if (answered is not null) awaited[id] = answered;
        return SendAsync(Event + id + JsonWriter.Write(new object[] { name, body }));
    }

    public Task ReplyAsync(Incoming request, JsonObject reply) => SendAsync(Acknowledge + request.ReplyId + JsonWriter.Write(new[] { reply }));

    /// <summary>Tells the server that this instance is stopping on purpose, and is not lost.</summary>
    public Task SayGoodbyeAsync() => SendAsync($"{Disconnect},");

    public void Close() => life.Cancel();

    public void Dispose()
    {
        Close();
        socket.Dispose();
        life.Dispose();
    }

    private static JsonObject? BodyOf(string frame, string prefix) =>
        frame.StartsWith(prefix, StringComparison.Ordinal) ? JsonReader.Read(frame.Substring(prefix.Length)) as JsonObject : null;

    private async Task SendAsync(string frame)
    {
        var bytes = new ArraySegment<byte>(Encoding.UTF8.GetBytes(frame));
        await sending.WaitAsync(Closed).ConfigureAwait(false);
        try
        {
            await socket.SendAsync(bytes, WebSocketMessageType.Text, endOfMessage: true, Closed).ConfigureAwait(false);
        }
        finally
        {
            sending.Release();
        }
    }

    /// <summary>The next frame that is not a ping.</summary>
    private async Task<string> ReadFrameAsync()
    {
        using var bytes = new MemoryStream();
        while (true)
        {
            var part = await socket.ReceiveAsync(new ArraySegment<byte>(chunk), Closed).ConfigureAwait(false);
            if (part.MessageType == WebSocketMessageType.Close) throw new IOException("the server closed the connection");
            bytes.Write(chunk, 0, part.Count);
            if (bytes.Length > Limits.MessageBytes) throw new IOException("the server sent too large a message");
            if (!part.EndOfMessage) continue;

            string frame = Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
            if (frame != "2") return frame;
            life.CancelAfter(silenceMs);
            await SendAsync("3").ConfigureAwait(false);
            bytes.SetLength(0);
        }
    }
}
