namespace Logtiller.Connection;

/// <summary>A WebSocket with text messages and blocking calls. One thread receives while another sends; disposing of it ends both.</summary>
internal interface IWebSocket : IDisposable
{
    /// <exception cref="IOException">The connection ended, or nothing came in time.</exception>
    string Receive(int timeoutMs);

    /// <exception cref="IOException">The connection ended, or the server did not read in time.</exception>
    void Send(string message, int timeoutMs);
}
