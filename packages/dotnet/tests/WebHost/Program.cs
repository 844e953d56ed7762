// An ASP.NET Core application that logs to standard output through the library that "--library" names.
using System.Globalization;
using NLog;
using NLog.Web;
using Serilog;
using ILogger = Microsoft.Extensions.Logging.ILogger;
using LogLevel = Microsoft.Extensions.Logging.LogLevel;

var builder = WebApplication.CreateBuilder(args);
if (builder.Configuration["agent"] != "none") builder.AddLogtiller();

Serilog.Core.Logger NewSerilog() => new LoggerConfiguration()
    .MinimumLevel.Override("Microsoft.AspNetCore", Serilog.Events.LogEventLevel.Warning)
    .WriteTo.Console(outputTemplate: "{Level} {SourceContext} {Message:l} {Properties:j}{NewLine}", formatProvider: CultureInfo.InvariantCulture)
    .CreateLogger();

switch (builder.Configuration["library"])
{
    case "log4net":
        builder.Logging.ClearProviders().AddLog4Net();
        break;
    case "serilog-provider":
        builder.Logging.ClearProviders().AddSerilog(NewSerilog());
        break;
    case "serilog-factory":
        builder.Host.UseSerilog(NewSerilog());
        break;
    case "nlog":
        LogManager.Setup().LoadConfiguration(rules =>
        {
            rules.ForLogger("Microsoft.AspNetCore*").WriteToNil(NLog.LogLevel.Warn);
            rules.ForLogger(NLog.LogLevel.Info).WriteToConsole("${level} ${logger} ${message} ${scopeproperty:Customer} ${callsite}");
        });
        builder.Logging.ClearProviders();
        builder.Host.UseNLog();
        break;
}

var app = builder.Build();
var factory = app.Services.GetRequiredService<ILoggerFactory>();
var (pay, payroll) = (factory.CreateLogger("Shop.Pay"), factory.CreateLogger("Shop.Payroll"));
app.MapGet("/pay/{customer}", (string customer) =>
{
    using var scope = pay.BeginScope(new Dictionary<string, object> { ["Customer"] = customer });
    Messages.Checking(pay, customer);
    Messages.Checking(payroll, "the payroll");
    log4net.LogManager.GetLogger(typeof(Messages).Assembly, "Legacy.Tax").Debug($"Taxing {customer}");
    if (customer == "broke") Messages.Declined(pay);
    Messages.Paid(pay, customer);
});
app.Run();

internal static partial class Messages
{
    [LoggerMessage(1, LogLevel.Debug, "Checking {Payer}")]
    public static partial void Checking(ILogger logger, string payer);

    [LoggerMessage(2, LogLevel.Information, "Done with {Payer}")]
    public static partial void Paid(ILogger logger, string payer);

    [LoggerMessage(3, LogLevel.Error, "Declined")]
    public static partial void Declined(ILogger logger);
}
