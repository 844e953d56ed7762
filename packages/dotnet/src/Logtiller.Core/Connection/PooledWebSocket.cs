using System.Net.WebSockets;
using System.Text;

namespace Logtiller.Connection;

/// <summary>
/// The runtime's own client, for what only it can do: follow redirects, sign in to a proxy, and use SOCKS. It needs a free
/// thread in the pool.
/// </summary>
internal sealed class PooledWebSocket : IWebSocket
{
    private readonly ClientWebSocket socket = new();
    private readonly SemaphoreSlim sending = new(1);
    private readonly byte[] chunk = new byte[8192];

    public void Connect(Uri address, int timeoutMs) => Wait(socket.ConnectAsync(new Uri($"ws{address.AbsoluteUri.Substring("http".Length)}"), default), timeoutMs);

    public string Receive(int timeoutMs)
    {
        using var message = new MemoryStream();
        while (true)
        {
            var receiving = socket.ReceiveAsync(new ArraySegment<byte>(chunk), default);
            Wait(receiving, timeoutMs);
            if (receiving.Result.MessageType == WebSocketMessageType.Close) throw new IOException("the server closed the connection");
            message.Write(chunk, 0, receiving.Result.Count);
            if (message.Length > Limits.MessageBytes) throw new IOException("the server sent too large a message");
            if (receiving.Result.EndOfMessage) return Encoding.UTF8.GetString(message.GetBuffer(), 0, (int)message.Length);
        }
    }

    public void Send(string message, int timeoutMs)
    {
        if (!sending.Wait(timeoutMs)) throw new IOException("the server is not reading");
        try
        {
            Wait(socket.SendAsync(new ArraySegment<byte>(Encoding.UTF8.GetBytes(message)), WebSocketMessageType.Text, endOfMessage: true, default), timeoutMs);
        }
        finally
        {
            sending.Release();
        }
    }

    public void Dispose() => socket.Dispose();

    private static void Wait(Task task, int timeoutMs)
    {
        // The application may treat an unobserved exception as fatal.
        _ = task.ContinueWith(failed => failed.Exception, default, TaskContinuationOptions.OnlyOnFaulted | TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
        if (Task.WaitAny([task], timeoutMs) < 0) throw new IOException("no answer in time");
        if (task.Status != TaskStatus.RanToCompletion) throw new IOException("the connection failed", task.Exception);
    }
}
