namespace Logtiller.Support;

/// <summary>The protocol's limits, as in docs/protocol.md.</summary>
internal static class Limits
{
    public const int Libraries = 20;
    public const int TreeLoggers = 20_000;
    public const int TreeAppenders = 1000;
    public const int LoggerNameLength = 512;
    public const int EventBytes = 64 * 1024;
    public const int BatchBytes = 1024 * 1024;
    public const int BatchEvents = 1000;
    public const int MessageBytes = 8 * 1024 * 1024;
    public const int CaptureEvents = 10_000;
    public const int CaptureBytes = 6 * 1000 * 1000;
    public const int SearchResults = 1000;
    public const int Searches = 8;
    public const int Tails = 32;
    public const int TailWindow = 2;
}
