using System.Collections;
using System.Text.Json;
using Logtiller.Events;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Primitives;

namespace Logtiller.Tests;

/// <summary>Objects as .NET, log4net and ILogger really print them. Each has a secret, and the word "shown" where it must survive.</summary>
public class PrintedSecretTests
{
    private const string Mark = "QZQ";
    private static readonly string[] Secrets = ["QZQ", "Basic QZQ", "QZQ QZQ", "a=QZQ; b=QZQ", "QZQ, QZQ", "QZQ]QZQ)QZQ}QZQ", "'QZQ'QZQ&QZQ", "QZQ\nQZQ", "{QZQ} [QZQ] (QZQ) QZQ"];

    private static readonly Dictionary<string, Func<string, object>> Objects = new()
    {
        ["record"] = secret => new Login("ann", secret, "shown"),
        ["nested record"] = secret => new { Credentials = new Setting("id", "text", secret), Note = "shown" },
        ["record of a name and a value"] = secret => new[] { new Setting("Smtp:Password", "text", secret), new Setting("Smtp:Host", "text", "shown") },
        ["anonymous object"] = secret => new { Note = "shown", Cookie = secret },
        ["anonymous name and value"] = secret => new { headerName = "Authorization", headerValue = secret, note = "shown" },
        ["pairs"] = secret => new List<KeyValuePair<string, string>> { new("Authorization", secret), new("Host", "shown") },
        ["tuples"] = secret => new object[] { ("password", secret), Tuple.Create("api_key", secret), ("user", "shown") },
        ["dictionary"] = secret => new Dictionary<string, string> { ["password"] = secret, ["user"] = "shown" },
        ["hashtable"] = secret => new Hashtable { ["password"] = secret, ["user"] = "shown" },
        ["dictionary of arrays"] = secret => new Dictionary<string, object> { ["Cookie"] = new[] { secret, secret }, ["Host"] = "shown" },
        ["dictionary of a name and a value"] = secret => new Dictionary<string, string> { ["name"] = "DB_PASSWORD", ["value"] = secret, ["note"] = "shown" },
        ["request headers"] = secret => new Dictionary<string, StringValues> { ["X-Api-Key"] = new([secret, secret]), ["Host"] = "shown" }.Select(pair => pair),
        ["raw headers"] = secret => new[] { "Host", "shown", "Authorization", secret },
        ["command line"] = secret => new List<string> { "shown", "--token", secret },
    };

    public static TheoryData<string> Names => [.. Objects.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_printed_object_loses_its_secret_and_keeps_the_rest(string name)
    {
        using var direct = TestApp.Start();
        using var facade = new TestFactory();
        foreach (object printed in Secrets.Select(Objects[name]))
        {
            direct.Log("shop").Info(printed);
            facade.Log("shop").LogInformation("Got {Request} today", printed);
            // The serializer writes no tuple's fields.
            if (name != "tuples") direct.Log("shop").Info(JsonSerializer.Serialize(printed));
        }

        Assert.All(direct.Appender("out").Messages.Concat(facade.Out.Messages), written => Assert.Contains("shown", written));
        Assert.All(direct.Buffered.Concat(facade.Buffered), read =>
        {
            Assert.DoesNotContain(Mark, JsonWriter.Write(read.ToJson()));
            Assert.Contains("shown", read.Message);
        });
    }

    [Fact]
    public void An_argument_is_secret_if_another_names_a_secret()
    {
        using var app = new TestFactory();
        app.Log("shop").LogInformation("{Header} was {Value}", "Authorization", Mark);
        app.Log("shop").LogInformation("{Header} was {Value}", "Host", "shown");
        Assert.Equal(["Authorization was [REDACTED]", "Host was shown"], app.Messages);
        Assert.Equal([Redactor.Redacted, "shown"], app.Buffered.Select(each => each.Properties["Value"]));
    }

    [Fact]
    public void A_quoted_value_is_masked_past_what_would_end_another() =>
        Assert.Equal("{ Password = [REDACTED], Port = 1 }", new Redactor([], []).Clean("{ Password = \"a, b = c } d\", Port = 1 }"));

    [Theory]
    [InlineData("[ 'Host', 'shop', 'Cookie', '#', 'Accept', 'text/html' ]")]
    [InlineData("{ name: 'password', value: '#' }, { name: 'user', value: 'ann' }")]
    [InlineData("Login { User = ann, Password = #, Port = 1 } and [token, #] and (pwd, #).")]
    [InlineData("Allowed headers: Content-Type, Authorization, Accept")]
    [InlineData("Missing [name, password, email] in [HasPassword, True]")]
    [InlineData("at Shop.Login(String password, String user)")]
    [InlineData("Took {Token,10} for { Token = , Port = 1 }")]
    public void Nothing_else_is_masked(string text) => Assert.Equal(text.Replace("#", Redactor.Redacted), new Redactor([], []).Clean(text.Replace("#", "a b")));

    private sealed record Login(string User, string Password, string Note);

    private sealed record Setting(string Name, string Kind, string Value);
}
