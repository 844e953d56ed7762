// Arguments: the kind of call, and the file for log4net. ILogger writes to standard output, which is that file. Each line
// of input is a number of calls to make, for Neighbours with a logger and a kind of message, and is answered on standard error.
using System.Text.Json;
using log4net;
using log4net.Appender;
using log4net.Layout;
using Microsoft.Extensions.Logging;

var neighbours = args[0] is "text" or "pairs" or "format" or "template" ? Neighbours.Of(args[0]) : null;
var only = neighbours is not null ? null : args[0] == "log4net" ? ThroughLog4Net() : ThroughILogger();

// The costs are all since the last turn, so that what the agent does in between counts too.
var (time, bytes, next) = (TimeSpan.Zero, 0L, 0);
while (Console.ReadLine()?.Split(' ') is { } turn)
{
    var (call, writtenBefore) = (only ?? neighbours!(turn[1], turn[2]), Neighbours.Written);
    for (int end = next + int.Parse(turn[0]); next < end; next++) call(next);
    var (timeBefore, bytesBefore) = (time, bytes);
    (time, bytes) = (Environment.CpuUsage.TotalTime, GC.GetTotalAllocatedBytes());
    var answer = new { microseconds = (time - timeBefore).TotalMicroseconds, bytes = bytes - bytesBefore, written = Neighbours.Written - writtenBefore };
    Console.Error.WriteLine(JsonSerializer.Serialize(answer));
}

Action<int> ThroughLog4Net()
{
    var layout = new PatternLayout("%date [%thread] %-5level %logger - %message %property{orderId} %property{userId} %property{currency}%newline");
    Joining.StartLog4Net(new FileAppender { File = args[1], Layout = layout });
    var log = LogManager.GetLogger("shop.payments");
    (ThreadContext.Properties["userId"], ThreadContext.Properties["currency"]) = ("u7", "EUR");
    return index =>
    {
        ThreadContext.Properties["orderId"] = index;
        log.Info($"Charged card order={index} gateway=acme status=accepted");
    };
}

Action<int> ThroughILogger()
{
    var log = Joining.StartHost(logging => logging.AddJsonConsole()).CreateLogger("shop.payments");
    return args[0] switch
    {
        "line" => index => log.LogInformation("Charged card for order {OrderId} of {UserId} in {Currency}", index, "u7", "EUR"),
        "disabled" => index => log.LogDebug("Charged card for order {OrderId} of {UserId} in {Currency}", index, "u7", "EUR"),
        _ => index => Messages.Charged(log, index, "u7", "EUR"),
    };
}

internal static partial class Messages
{
    [LoggerMessage(1, LogLevel.Debug, "Charged card for order {OrderId} of {UserId} in {Currency}")]
    public static partial void Charged(ILogger logger, int orderId, string userId, string currency);
}
