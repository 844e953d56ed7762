using log4net;
using Logtiller.Captures;
using Logtiller.Connection;
using Microsoft.Extensions.Logging;

namespace Logtiller.Tests;

/// <summary>The buffer holds events unredacted, so every way out of it is tried, each as the first reader, on seeded random events.</summary>
public class WaysOutTests
{
    /// <summary>Letters alone, because a statement's text would mask a word with a digit anyway. Even part of a secret shows it.</summary>
    private const string Mark = "QZQ";
    private const string Everything = "{'type':'and','terms':[]}";
    private static readonly string[] Keys = ["password", "apiKey", "access_token", "client-secret", "Authorization", "customerSsn"];
    private static readonly Func<string, string, string>[] Texts =
    [
        (key, secret) => $"{key}={secret}",
        (key, secret) => $"{{\"{key}\":\"{secret} {secret}\"}}",
        (key, secret) => $"GET /pay?{key}={secret}&x=1",
        (key, secret) => $"Server=db;{key}={secret} {secret};Pooling=true",
        (key, secret) => $"<{key}>{secret}</{key}>",
        (key, secret) => $"{KeyValuePair.Create(key, $"{secret} {secret}")}",
        (key, secret) => $"{new { Name = key, Value = secret }}",
        (_, secret) => $"Bearer {secret}",
        (_, secret) => $"postgres://shop:{secret}@db/orders",
        (_, secret) => $"IBAN{secret}",
    ];

    private static readonly Dictionary<string, Func<TestAgent, string>> Ways = new()
    {
        ["search"] = app => JsonWriter.Write(app.Search("'histogramMs':1000")),
        ["tail"] = app => JsonWriter.Write(new Tail("t", _ => true, 0).NextBatch(app.Buffered)),
        ["statements"] = app => JsonWriter.Write(new Inspection(app.Runtime).Statements(TestApp.Parse($"{{'query':{Everything}}}"), default)),
        ["properties"] = app => JsonWriter.Write(new Inspection(app.Runtime).Properties(TestApp.Parse($"{{'query':{Everything}}}"), default)),
        ["stats"] = app => JsonWriter.Write(new Inspection(app.Runtime).Stats()),
        ["captures"] = app => JsonWriter.Write(app.Runtime.Captures.Select(each => each.Read())),
        ["crash dump"] = CrashDump,
        ["probe"] = app => JsonWriter.Write(app.Search($"'query':{{'type':'not','term':{{'type':'text','text':'{Mark}'}}}}")),
    };

    public static TheoryData<string> WayNames => [.. Ways.Keys];

    [Theory]
    [MemberData(nameof(WayNames))]
    public void No_secret_gets_out(string way)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var options = new AgentOptions { RedactKeys = { "ssn" }, RedactPatterns = { "IBAN[A-Za-z]+" } };
            using TestAgent app = seed % 2 == 0 ? TestApp.Start(options: options) : new TestFactory(options: options);
            app.Set("'logger':'shop','level':'DEBUG','flightRecorder':true");
            var random = new Random(seed);
            for (int count = 1; count <= 20; count++) LogSecrets(app, random, isError: count == 20);

            string shown = Ways[way](app);
            Assert.True(shown.Contains("visible") && !shown.Contains(Mark), $"With the seed {seed}: {shown[Math.Max(0, shown.IndexOf(Mark, StringComparison.Ordinal) - 200)..].Split(Mark)[0]}");
            if (way == "probe") Assert.Equal(20, ((JsonObject)JsonReader.Read(shown)!).Items<JsonObject>("events").Count());
        }
    }

    private static void LogSecrets(TestAgent app, Random random, bool isError)
    {
        string Key() => Keys[random.Next(Keys.Length)];
        string Secret() => Mark + new string(random.GetItems<char>("abcXYZ", random.Next(1, 30))) + Mark;
        // Some lie across the end of an example, or of what counts for a statement.
        string Text() => $"{new string('x', random.GetItems([0, 0, 0, 270, 970], 1)[0] + random.Next(30))} {Texts[random.Next(Texts.Length)](Key(), Secret())}";
        var properties = new Dictionary<string, object?>
        {
            ["visible"] = Text(),
            [Key()] = Secret(),
            [Text()] = 1,
            ["nested"] = new Dictionary<string, object> { [Key()] = new[] { Secret() }, ["list"] = new[] { Text() } },
        };
        var thrown = random.Next(3) == 0 ? new InvalidOperationException(Text(), new AggregateException(new IOException(Text()))) { Data = { [Key()] = Secret() } } : null;
        string literal = Text().Replace("{", "{{").Replace("}", "}}");

        if (app is TestApp direct)
        {
            foreach (var (key, value) in properties) ThreadContext.Properties[key] = value;
            object message = random.Next(3) switch
            {
                0 => $"visible {Text()}",
                1 => new log4net.Util.SystemStringFormat(null, $"visible {{0}} and {literal}", Text()),
                _ => new log4net.Util.SystemStringFormat(null, $"visible {Key()}={{0}}", Secret()),
            };
            direct.Logger("shop").Log(isError ? Level.Error : Level.Debug, message, thrown);
            ThreadContext.Properties.Clear();
            return;
        }
        var (template, argument) = random.Next(4) switch
        {
            0 => ($"visible {{Detail}} and {literal}", Text()),
            1 => ($"visible {{{Key()}}}", Secret()),
            2 => ($"{{{Key()}}}", Secret()),
            _ => ("{Settings}", (object)new Dictionary<string, string> { [Key()] = Secret() }),
        };
        var logger = ((TestFactory)app).Log("shop");
#pragma warning disable CA2254 // Applications do put values in their templates.
        using (logger.BeginScope(properties)) logger.Log(isError ? LogLevel.Error : LogLevel.Debug, thrown, template, argument);
#pragma warning restore CA2254
    }

    private static string CrashDump(TestAgent app)
    {
        var folder = Directory.CreateTempSubdirectory("logtiller-test-");
        new CrashDumps(new AgentSettings(new() { Token = "t", Service = "s", LastWordsFolder = folder.FullName })).Write(app.Runtime, new IOException($"password={Mark}"));
        string dump = File.ReadAllText(folder.GetFiles("*.json", SearchOption.AllDirectories).Single().FullName);
        folder.Delete(recursive: true);
        return dump;
    }
}
