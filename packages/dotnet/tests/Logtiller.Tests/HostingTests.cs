using Logtiller.Extensions.Logging;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ILoggerFactory = Microsoft.Extensions.Logging.ILoggerFactory;

namespace Logtiller.Tests;

public class HostingTests
{
    /// <summary>Port 0 cannot be connected to, so this agent stays alone.</summary>
    private static readonly string[] Alone = ["Logtiller:Url=http://127.0.0.1:0", "Logtiller:Token=t"];

    [Theory]
    [InlineData("web")]
    [InlineData("worker")]
    [InlineData("classic")]
    public void Every_kind_of_host_gets_one_agent_in_front_of_a_factory_that_is_registered_later(string kind)
    {
        var provider = new OutProvider();
        void Replace(IServiceCollection services) => services.AddSingleton<ILoggerFactory>(_ => new LoggerFactory([provider]));
        IHost Build(IHostApplicationBuilder builder, Func<IHost> build)
        {
            Replace(builder.AddLogtiller().AddLogtiller(options => options.Service = "coded").Services);
            return build();
        }

        using (var host = kind switch
        {
            "web" when WebApplication.CreateBuilder(Alone) is var web => Build(web, web.Build),
            "worker" when Host.CreateApplicationBuilder(Alone) is var worker => Build(worker, worker.Build),
            _ => Host.CreateDefaultBuilder(Alone).AddLogtiller(options => options.Service = "coded").ConfigureServices(Replace).Build(),
        })
        {
            Assert.IsType<ObservedLoggerFactory>(host.Services.GetRequiredService<ILoggerFactory>());
            host.Services.GetRequiredService<ILogger<HostingTests>>().LogInformation("once");
            var agent = Agent.Acquire(Agent.FirstSettings!);
            agent.Release();
            Assert.Equal(("coded", 1), (agent.Runtime.Settings.Service, agent.Runtime.Buffer.LastSeq));
            Assert.Equal(["once"], provider.Messages);
        }
        Assert.Null(Agent.FirstSettings);
    }

    [Fact]
    public void Options_come_from_the_section_and_the_service_is_the_applications_name()
    {
        using var host = BuildWith([.. Alone, "applicationName=Shop.Api", "Logtiller:readonly=True", "Logtiller:HiddenLoggers:0=a", "Logtiller:HiddenLoggers:1=b", "Logtiller:RedactKeys=iban", "Logtiller:MaxEvents=5"]);
        var settings = Agent.FirstSettings!;
        Assert.Equal(("Shop.Api", true, 5), (settings.Service, settings.ReadOnly, settings.MaxEvents));
        Assert.Equal(["a", "b", "iban"], [.. settings.HiddenLoggers, .. settings.RedactKeys]);
    }

    [Theory]
    [InlineData("Logtiller:HidenLoggers:0=a", "\"Logtiller:HidenLoggers\" is not an option.")]
    [InlineData("Logtiller:MaxBytes=16MB", "\"Logtiller:MaxBytes\" must be a whole number.")]
    [InlineData("Logtiller:ReadOnly=yes", "\"Logtiller:ReadOnly\" must be true or false.")]
    public void A_bad_option_is_named(string setting, string complaint) =>
        Assert.Contains(complaint, Assert.Throws<ArgumentException>(() => BuildWith([.. Alone, setting])).Message);

    [Theory]
    [InlineData("Logtiller:Token=")]
    [InlineData("Logtiller:Enabled=false")]
    public void Without_a_token_or_when_disabled_the_host_runs_with_no_agent(string setting)
    {
        using var host = BuildWith([.. Alone, setting]);
        Assert.Null(Agent.FirstSettings);
    }

    private static IHost BuildWith(string[] settings)
    {
        var builder = Host.CreateApplicationBuilder(settings);
        builder.AddLogtiller();
        return builder.Build();
    }
}
