using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace Logtiller.Tests;

public class PackageTests
{
    private static readonly Assembly Library = typeof(LogtillerAgent).Assembly;
    private static readonly Assembly Facade = typeof(Microsoft.Extensions.Hosting.LogtillerHostingExtensions).Assembly;

    [Fact]
    public void Built_against_the_oldest_log4net_it_finds_every_member_that_it_uses_in_this_one()
    {
        string expected = typeof(PackageTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(each => each.Key == "Log4NetVersion").Value!;
        Assert.Equal(expected, typeof(Level).Assembly.GetName().Version!.ToString(3));
        Assert.Equal("2.0.12", Library.GetReferencedAssemblies().Single(each => each.Name == "log4net").Version!.ToString(3));

        using var file = new PEReader(File.OpenRead(Library.Location));
        var metadata = file.GetMetadataReader();
        var members = metadata.MemberReferences.Where(handle =>
            metadata.GetMemberReference(handle).Parent is { Kind: HandleKind.TypeReference } type
            && metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)type).Namespace).StartsWith("log4net", StringComparison.Ordinal)).ToList();
        Assert.InRange(members.Count, 50, 500);
        Assert.All(members, handle => Assert.NotNull(Library.ManifestModule.ResolveMember(MetadataTokens.GetToken(handle))));
        Assert.NotEmpty(Library.GetTypes());
        Assert.True(GateFilter.IsAvailable && EventContext.IsDirect && AppenderList.CanTimeOut);
    }

    [Fact]
    public void The_released_types_are_found_where_they_were_and_little_else_is_public()
    {
        Assert.Equal(["LogtillerAgent", "LogtillerAppender"], Library.GetExportedTypes().Select(type => type.Name).Order());
        Assert.Equal(["LogtillerHostingExtensions"], Facade.GetExportedTypes().Select(type => type.Name));
        Assert.Equal([Type.GetType("Logtiller.AgentOptions, Logtiller")!], typeof(AgentOptions).Assembly.GetExportedTypes());
    }

    [Fact]
    public void The_assemblies_have_strong_names_and_only_one_needs_log4net()
    {
        Assert.All([Library, Facade, typeof(AgentOptions).Assembly], assembly => Assert.NotEmpty(assembly.GetName().GetPublicKeyToken()!));
        Assert.DoesNotContain(Facade.GetReferencedAssemblies(), each => each.Name is "log4net" or "Logtiller");
        Assert.Equal(["netstandard"], typeof(AgentOptions).Assembly.GetReferencedAssemblies().Select(each => each.Name));
    }

    [Theory]
    [InlineData("logs.example.com", "t", "s", "\"Url\" must look like")]
    [InlineData("http://127.0.0.1:0", " ", "s", "give the option \"Token\", or set LOGTILLER_TOKEN.")]
    public void A_bad_option_is_named(string url, string token, string service, string complaint) =>
        Assert.Contains(complaint, Assert.Throws<ArgumentException>(() => LogtillerAgent.Start(new() { Url = url, Token = token, Service = service })).Message);

    [Fact]
    public void Variables_add_to_the_limits_in_the_options_and_can_turn_the_agent_off()
    {
        var variables = new Dictionary<string, string>
        {
            ["LOGTILLER_HIDDEN_LOGGERS"] = "b, c,",
            ["LOGTILLER_REDACT_PATTERNS"] = """["/de[0-9]{4}/gi"]""",
            ["LOGTILLER_READ_ONLY"] = "1",
            ["LOGTILLER_BUFFER_MAX_EVENTS"] = "7",
            ["LOGTILLER_LAST_WORDS_FOLDER"] = "false",
            ["LOGTILLER_ENABLED"] = "off",
        };
        try
        {
            foreach (var (name, value) in variables) Environment.SetEnvironmentVariable(name, value);
            var settings = new AgentSettings(new() { Token = "t", Service = "s", HiddenLoggers = { "a" } });
            Assert.Equal(["a", "b", "c"], settings.HiddenLoggers);
            Assert.Equal((true, 7, false, "[REDACTED]"), (settings.ReadOnly, settings.MaxEvents, settings.LastWords, settings.Redactor.Clean("DE0212")));
            using var agent = LogtillerAgent.Start();
            Assert.Null(Agent.FirstSettings);
        }
        finally
        {
            foreach (string name in variables.Keys) Environment.SetEnvironmentVariable(name, null);
        }
    }

    [Fact]
    public async Task Without_a_server_it_buffers_says_that_it_is_not_ready_and_refuses_a_second_agent()
    {
        using var app = new TestApp().Configure(TestApp.Usual);
        var options = new AgentOptions { Url = "http://127.0.0.1:0", Token = "t", Service = "s" };
        using var agent = LogtillerAgent.Start(options, app.Hierarchy);
        app.Log("shop").Info("kept");
        Assert.Equal(1, agent.Runtime.Buffer.LastSeq);
        Assert.Throws<InvalidOperationException>(() => LogtillerAgent.Start(options, app.Hierarchy));
        agent.Dispose();
        Assert.False(await agent.Ready);
        LogtillerAgent.Start(options, app.Hierarchy).Dispose();
    }

    [Fact]
    public void A_tree_past_the_limit_is_capped_and_keeps_the_loggers_that_have_settings()
    {
        using var app = TestApp.Start();
        for (int request = 0; request < 20_010; request++) app.Logger($"request{request}");
        app.Logger("last").Level = Level.Warn;
        JsonObject tree = [];
        TestApp.WaitUntil(() => (tree = app.Tree()).Number("omittedLoggers") == 13);
        Assert.Contains(tree.Items<JsonObject>("loggers"), state => state.Text("name") == "last");
    }
}
