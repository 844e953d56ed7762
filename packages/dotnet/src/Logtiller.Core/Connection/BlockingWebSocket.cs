using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;

namespace Logtiller.Connection;

/// <summary>
/// The client's side of RFC 6455 on an open stream. The runtime's <c>ClientWebSocket</c> completes every read on the
/// thread pool, so it falls silent in just the incident in which DEBUG is wanted most.
/// </summary>
internal sealed class BlockingWebSocket(Socket socket, Stream stream) : IWebSocket
{
    private const int Final = 0x80;
    private const int Masked = 0x80;
    private const int Text = 1;
    private const int Close = 8;
    private const int Ping = 9;
    private const int Pong = 10;
    private const int MaskBytes = 4;
    private static readonly RandomNumberGenerator Random = RandomNumberGenerator.Create();
    private readonly object sending = new();

    public static byte[] RandomBytes(int count)
    {
        byte[] bytes = new byte[count];
        Random.GetBytes(bytes);
        return bytes;
    }

    public string Receive(int timeoutMs)
    {
        socket.ReceiveTimeout = timeoutMs;
        using var message = new MemoryStream();
        while (true)
        {
            byte[] head = Read(2);
            ulong length = (ulong)(head[1] & ~Masked);
            if (length >= 126) length = Read(length == 126 ? 2 : 8).Aggregate(0UL, (sum, part) => (sum << 8) | part);
            if (length > (ulong)(Limits.MessageBytes - message.Length)) throw new IOException("the server sent too large a message");

            byte[] payload = Read((int)length);
            int kind = head[0] & 0x0F;
            if (kind == Close) throw new IOException("the server closed the connection");
            if (kind == Ping) SendFrame(Pong, payload, timeoutMs);
            if (kind is Ping or Pong) continue;
            message.Write(payload, 0, payload.Length);
            if ((head[0] & Final) != 0) return Encoding.UTF8.GetString(message.GetBuffer(), 0, (int)message.Length);
        }
    }

    public void Send(string message, int timeoutMs) => SendFrame(Text, Encoding.UTF8.GetBytes(message), timeoutMs);

    public void Dispose() => Dialer.HangUp(socket);

    private byte[] Read(int count)
    {
        byte[] bytes = new byte[count];
        for (int have = 0, got; have < count; have += got)
        {
            if ((got = stream.Read(bytes, have, count - have)) == 0) throw new IOException("the server closed the connection");
        }
        return bytes;
    }

    private void SendFrame(int kind, byte[] payload, int timeoutMs)
    {
        int lengthBytes = payload.Length < 126 ? 0 : payload.Length <= ushort.MaxValue ? 2 : 8, start = 2 + lengthBytes + MaskBytes;
        byte[] frame = new byte[start + payload.Length], mask = RandomBytes(MaskBytes);
        frame[0] = (byte)(Final | kind);
        frame[1] = (byte)(Masked | lengthBytes switch { 0 => payload.Length, 2 => 126, _ => 127 });
        for (int index = 0; index < lengthBytes; index++) frame[2 + index] = (byte)((long)payload.Length >> (8 * (lengthBytes - 1 - index)));
        mask.CopyTo(frame, start - MaskBytes);
        for (int index = 0; index < payload.Length; index++) frame[start + index] = (byte)(payload[index] ^ mask[index % MaskBytes]);

        if (!Monitor.TryEnter(sending, timeoutMs)) throw new IOException("the server is not reading");
        try
        {
            socket.SendTimeout = timeoutMs;
            stream.Write(frame, 0, frame.Length);
        }
        finally
        {
            Monitor.Exit(sending);
        }
    }
}
