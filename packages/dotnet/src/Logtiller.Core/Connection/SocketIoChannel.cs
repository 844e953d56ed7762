using System.Collections.Concurrent;
using System.Globalization;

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

    private readonly ConcurrentDictionary<string, Action<JsonObject?>> awaited = new();
    private readonly CancellationTokenSource life = new();
    private readonly CancellationTokenRegistration stopping;
    private IWebSocket? socket;
    private int silenceMs = HandshakeMs;
    private long lastId;

    public SocketIoChannel(CancellationToken stopped) => stopping = stopped.Register(life.Cancel);

    public CancellationToken Closed => life.Token;

    /// <exception cref="HandshakeRefusedException">The server answered, and said no.</exception>
    /// <exception cref="WrongAddressException">Something else answered.</exception>
    public void Open(Uri server, JsonObject handshake)
    {
        socket = new Dialer(server, HandshakeMs, Closed).Open();
        var session = BodyOf(ReadFrame(), "0") ?? throw new IOException("it does not speak socket.io");
        Send(Connect + JsonWriter.Write(handshake));

        string answer = ReadFrame();
        if (BodyOf(answer, Refuse) is { } refusal)
        {
            throw new HandshakeRefusedException(refusal.Object("data")?.Text("code") ?? "unavailable", refusal.Text("message") ?? "");
        }
        if (BodyOf(answer, Connect) is null) throw new IOException("it did not answer the handshake");
        silenceMs = (int)(session.Required<double>("pingInterval") + session.Required<double>("pingTimeout"));
    }

    /// <summary>The next message, after passing on any acknowledgements. Throws when the connection ends, or the server misses its heartbeat.</summary>
    public Incoming Receive()
    {
        while (true)
        {
            string frame = ReadFrame();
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

    /// <summary>Returns when the message is sent. <paramref name="answered"/> runs when the server acknowledges it.</summary>
    public void Emit(string name, JsonObject body, Action<JsonObject?>? answered = null)
    {
        string id = answered is null ? "" : Interlocked.Increment(ref lastId).ToString(CultureInfo.InvariantCulture);
        if (answered is not null) awaited[id] = answered;
        Send(Event + id + JsonWriter.Write(new object[] { name, body }));
    }

    public void Reply(Incoming request, JsonObject reply) => Send(Acknowledge + request.ReplyId + JsonWriter.Write(new[] { reply }));

    /// <summary>Tells the server that this instance is stopping on purpose, and is not lost.</summary>
    public void SayGoodbye(int timeoutMs) => socket!.Send($"{Disconnect},", timeoutMs);

    /// <summary>Any thread may call it, and more than once.</summary>
    public void Dispose()
    {
        life.Cancel();
        stopping.Dispose();
    }

    private static JsonObject? BodyOf(string frame, string prefix) =>
        frame.StartsWith(prefix, StringComparison.Ordinal) ? JsonReader.Read(frame.Substring(prefix.Length)) as JsonObject : null;

    private void Send(string frame) => socket!.Send(frame, silenceMs);

    /// <summary>The next frame that is not a ping.</summary>
    private string ReadFrame()
    {
        while (true)
        {
            string frame = socket!.Receive(silenceMs);
            if (frame != "2") return frame;
            Send("3");
        }
    }
}
