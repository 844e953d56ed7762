using System.Globalization;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Security.Authentication;
using System.Text;
using System.Text.RegularExpressions;

namespace Logtiller.Connection;

/// <summary>The address answers, but not as a Logtiller server that can be reached by WebSocket. Waiting will not mend that.</summary>
internal sealed class WrongAddressException(string message) : Exception(message);

/// <summary>Opens a WebSocket to the server, or says why it cannot. What it opens is closed when <paramref name="closed"/> fires.</summary>
internal sealed class Dialer(Uri server, int timeoutMs, CancellationToken closed)
{
    private const int LongestHead = 64 * 1024;
    private const int NoAnswer = 0;
    private static readonly Regex StatusLine = new(@"^HTTP/1\.[01] ([0-9]{3})");
    private readonly Uri address = new(server, "socket.io/?EIO=4&transport=websocket");

    /// <summary>What was sent still arrives, and a thread that waits on the socket wakes.</summary>
    public static void HangUp(Socket socket)
    {
        try
        {
            socket.Shutdown(SocketShutdown.Both);
        }
        catch (Exception cause) when (cause is SocketException or ObjectDisposedException)
        {
            // It was not connected.
        }
        socket.Dispose();
    }

    public IWebSocket Open()
    {
        string upgrade = $"Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: {Convert.ToBase64String(BlockingWebSocket.RandomBytes(16))}\r\n";
        if (Connect() is not var (socket, stream)) return OpenPooled();
        int status = Ask(stream, $"GET {address.PathAndQuery}", upgrade);
        if (status == 101) return new BlockingWebSocket(socket, stream);
        HangUp(socket);
        if (status is >= 300 and < 400) return OpenPooled();

        // The server hangs up on an upgrade at a path that is not its own, and a proxy then says 502. A plain request tells more.
        if (status is NoAnswer or 502 && Connect() is var (_, again) && Ask(again, $"GET {address.PathAndQuery}", "Connection: close\r\n") is (>= 200 and < 400) or 401 or 404)
        {
            status = 404;
        }
        throw status switch
        {
            NoAnswer => new IOException("it hung up without an answer"),
            200 or 404 => new WrongAddressException($"No Logtiller server answers at {server}. Check the base path in \"Url\" or LOGTILLER_URL: it must be the server's own."),
            400 or 405 or 426 or 501 => new WrongAddressException($"The WebSocket to {server} was answered with HTTP {status}. A proxy in front of the server must pass the Upgrade and Connection headers on."),
            401 or 403 => new WrongAddressException($"The WebSocket to {server} was refused with HTTP {status}. A proxy in front of the server must let agents through to socket.io/ without signing in."),
            _ => new IOException($"it answered with HTTP {status}"),
        };
    }

    /// <summary>Reads no further than the answer's head.</summary>
    private static int Ask(Stream stream, string request, string headers, string host)
    {
        byte[] bytes = Encoding.ASCII.GetBytes($"{request} HTTP/1.1\r\nHost: {host}\r\n{headers}\r\n");
        stream.Write(bytes, 0, bytes.Length);
        var head = new StringBuilder();
        for (int last = 0; last != 0x0D0A0D0A && head.Length < LongestHead;)
        {
            int next = stream.ReadByte();
            if (next < 0) break;
            head.Append((char)next);
            last = (last << 8) | next;
        }
        return StatusLine.Match(head.ToString()) is { Success: true } line ? int.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture) : NoAnswer;
    }

    private string Host => address.HostNameType == UriHostNameType.IPv6 ? address.Host : address.IdnHost;

    private int Ask(Stream stream, string request, string headers) => Ask(stream, request, headers, address.IsDefaultPort ? Host : $"{Host}:{address.Port}");

    private PooledWebSocket OpenPooled()
    {
        var pooled = new PooledWebSocket();
        closed.Register(pooled.Dispose);
        pooled.Connect(address, timeoutMs);
        return pooled;
    }

    /// <returns>Null where the system's proxy needs more than a plain tunnel.</returns>
    private (Socket, Stream)? Connect()
    {
        var proxy = WebRequest.DefaultWebProxy is { } system && !system.IsBypassed(address) && system.GetProxy(address) is { } found && found != address ? found : null;
        if (proxy is { Scheme: not "http" }) return null;
        var socket = ConnectTo(proxy ?? address);
        Stream stream = new NetworkStream(socket);
        string target = $"{Host}:{address.Port}";
        if (proxy is not null && Ask(stream, $"CONNECT {target}", "", target) is not 200 and var status)
        {
            HangUp(socket);
            return status == 407 ? null : throw new IOException($"the proxy {proxy.Authority} answered with HTTP {status}");
        }
        if (address.Scheme != "https") return (socket, stream);

        // Only .NET Framework applies this callback to every connection of the process.
        bool isFramework = RuntimeInformation.FrameworkDescription.StartsWith(".NET Framework", StringComparison.Ordinal);
        var secure = new SslStream(stream, leaveInnerStreamOpen: false, isFramework ? ServicePointManager.ServerCertificateValidationCallback : null);
        try
        {
            secure.AuthenticateAsClient(address.IdnHost, null, isFramework ? (SslProtocols)ServicePointManager.SecurityProtocol : SslProtocols.None, checkCertificateRevocation: false);
        }
        catch (AuthenticationException cause)
        {
            throw new WrongAddressException($"The agent cannot open a TLS connection to {server}: {Faults.Describe(cause)}");
        }
        return (socket, secure);
    }

    private Socket ConnectTo(Uri peer)
    {
        Exception? failure = null;
        foreach (var candidate in Dns.GetHostAddresses(peer.IdnHost))
        {
            Socket? socket = null;
            try
            {
                socket = new Socket(candidate.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, SendTimeout = timeoutMs, ReceiveTimeout = timeoutMs };
                closed.Register(opened => HangUp((Socket)opened), socket);
                socket.Connect(candidate, peer.Port);
                return socket;
            }
            catch (SocketException cause)
            {
                socket?.Dispose();
                failure = cause;
            }
        }
        throw new IOException($"{peer.Host} has no address", failure);
    }
}
