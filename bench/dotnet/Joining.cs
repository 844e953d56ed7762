using log4net.Appender;
using log4net.Config;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

/// <summary>Sets up a logging library, with the agent if there is a token.</summary>
internal static class Joining
{
    private static readonly bool HasToken = Environment.GetEnvironmentVariable("LOGTILLER_TOKEN") is not null;

    public static void StartLog4Net(AppenderSkeleton appender)
    {
        appender.ActivateOptions();
        BasicConfigurator.Configure(appender);
        if (HasToken) Logtiller.LogtillerAgent.Start();
    }

    public static ILoggerFactory StartHost(Func<ILoggingBuilder, ILoggingBuilder> addOutput)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        addOutput(builder.Logging).AddFilter("Microsoft", LogLevel.Warning);
        if (HasToken) builder.AddLogtiller();
        var host = builder.Build();
        host.Start();
        return host.Services.GetRequiredService<ILoggerFactory>();
    }
}
