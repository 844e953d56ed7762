// Arguments: the file, the number of events, and whether to flush each. Prints microseconds an event.
using System.Diagnostics;
using log4net;
using log4net.Appender;
using log4net.Config;
using log4net.Layout;

var events = int.Parse(args[1]);
var appender = new FileAppender
{
    File = args[0],
    ImmediateFlush = bool.Parse(args[2]),
    Layout = new PatternLayout("%date [%thread] %-5level %logger - %message%newline"),
};
appender.ActivateOptions();
BasicConfigurator.Configure(appender);
var log = LogManager.GetLogger("shop.payments");

var watch = Stopwatch.StartNew();
for (var index = 0; index < events; index++) log.Info($"card accepted {index}");
LogManager.Shutdown();
Console.WriteLine(watch.Elapsed.TotalMicroseconds / events);
