// Arguments: the kind of call, and the file for log4net. ILogger writes to standard output, which is that file. The agent
// runs if there is a token. Each line of input is a number of calls to make, and is answered on standard error.
using System.Text.Json;
using log4net;
using log4net.Appender;
using log4net.Config;
using log4net.Layout;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

bool joined = Environment.GetEnvironmentVariable("LOGTILLER_TOKEN") is not null;
var call = args[0] == "log4net" ? ThroughLog4Net() : ThroughILogger();

// The costs are all since the last turn, so that what the agent does in between counts too.
var (time, bytes, next) = (TimeSpan.Zero, 0L, 0);
while (Console.ReadLine() is { } calls)
{
    for (int end = next + int.Parse(calls); next < end; next++) call(next);
    var (timeBefore, bytesBefore) = (time, bytes);
    (time, bytes) = (Environment.CpuUsage.TotalTime, GC.GetTotalAllocatedBytes());
    Console.Error.WriteLine(JsonSerializer.Serialize(new { microseconds = (time - timeBefore).TotalMicroseconds, bytes = bytes - bytesBefore }));
}

Action<int> ThroughLog4Net()
{
    var layout = new PatternLayout("%date [%thread] %-5level %logger - %message %property{orderId} %property{userId} %property{currency}%newline");
    var appender = new FileAppender { File = args[1], Layout = layout };
    appender.ActivateOptions();
    BasicConfigurator.Configure(appender);
    if (joined) Logtiller.LogtillerAgent.Start();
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
    var builder = Host.CreateEmptyApplicationBuilder(null);
    builder.Logging.AddJsonConsole().AddFilter("Microsoft", LogLevel.Warning);
    if (joined) builder.AddLogtiller();
    var host = builder.Build();
    host.Start();
    var log = host.Services.GetRequiredService<ILoggerFactory>().CreateLogger("shop.payments");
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
