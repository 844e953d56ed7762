using Logtiller.Events;

namespace Logtiller.Tests;

public class SecretTests
{
    [Fact]
    public void A_text_on_which_the_applications_pattern_runs_away_is_masked_whole()
    {
        using var app = TestApp.Start(options: new() { RedactPatterns = { "^(a|aa)+$" } });
        app.Log("shop").Info(new string('a', 200) + "!");
        Assert.Equal([Redactor.Redacted], app.Messages);
    }

    [Fact]
    public void A_secret_that_lies_across_a_cut_does_not_show_in_part()
    {
        using var app = TestApp.Start();
        for (int before = 42_980; before < 43_020; before++) app.Log("shop").Info($"{new string(' ', before)}db://u:QQQQQQQQQQQQ@h{new string(' ', 100_000)}");
        Assert.Contains(app.Messages, message => message.Contains("db://u:[RE"));
        Assert.DoesNotContain(app.Messages, message => message.Contains('Q'));
    }

    [Fact]
    public void No_secret_option_of_an_appender_is_in_the_tree()
    {
        using var app = TestApp.Start();
        app.Hierarchy.Root.AddAppender(new AdoNetAppender { Name = "db", ConnectionString = "Server=SECRET", CommandText = "insert" });
#pragma warning disable CS0618 // Obsolete in log4net 3, and still in use.
        app.Hierarchy.Root.AddAppender(new SmtpAppender { Name = "mail", Password = "SECRET", SmtpHost = "mail.example.com" });
#pragma warning restore CS0618
        app.Hierarchy.Root.AddAppender(new ChatAppender { Name = "chat" });

        var tree = app.Tree();
        JsonObject Options(string name) => tree.Items<JsonObject>("appenders").Single(each => each.Text("name") == name).Object("options")!;
        Assert.DoesNotContain("SECRET", JsonWriter.Write(tree));
        Assert.Equal(("********", "insert"), (Options("db")["connectionString"], Options("db")["commandText"]));
        Assert.Equal(("********", "mail.example.com"), (Options("mail")["password"], Options("mail")["smtpHost"]));
        Assert.Equal(("********", 3.0), (Options("chat")["hook"], Options("chat")["retries"]));
    }

    private sealed class ChatAppender : AppenderSkeleton
    {
        public string Hook { get; set; } = "https://chat.example.com/SECRET";

        public int Retries { get; set; } = 3;

        protected override void Append(LoggingEvent loggingEvent)
        {
        }
    }
}
