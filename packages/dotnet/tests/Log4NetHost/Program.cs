// An application that started the agent for log4net, and logs through ILogger. Its routes make incidents.
using log4net;
using log4net.Config;
using Logtiller;

var builder = WebApplication.CreateBuilder(args);
builder.Logging.ClearProviders().AddLog4Net();
if (builder.Configuration["line"] == "added") builder.AddLogtiller();
LogtillerAgent.Start();

var app = builder.Build();
var pay = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger("Shop.Pay");
var checking = LoggerMessage.Define(LogLevel.Debug, default, "Checking");
var plugins = LogManager.CreateRepository("plugins");
BasicConfigurator.Configure(plugins);
((log4net.Repository.Hierarchy.Hierarchy)plugins).Root.Level = log4net.Core.Level.Info;
var sync = LogManager.GetLogger("plugins", "Plugins.Sync");

app.MapGet("/pay", () =>
{
    checking(pay, null);
    sync.Debug("Syncing");
});
app.MapGet("/starve", () => new Thread(() =>
{
    ThreadPool.SetMaxThreads(Environment.ProcessorCount, Environment.ProcessorCount);
    for (int item = 0; item < 200; item++) ThreadPool.QueueUserWorkItem(_ => Thread.Sleep(Timeout.Infinite));
    for (sync.Info("Starved"); ; Thread.Sleep(100)) sync.Debug("Still waiting");
}).Start());
app.MapGet("/crash", () => new Thread(() =>
{
    sync.Info("Signing in with password=hunter2");
    throw new InvalidOperationException("The ledger is corrupt");
}).Start());
app.Run();
