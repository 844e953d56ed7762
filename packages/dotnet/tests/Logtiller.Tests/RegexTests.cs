using Logtiller.Queries;

namespace Logtiller.Tests;

public class RegexTests
{
    [Theory]
    [InlineData(@"^\d+$", "12", "١٢")]
    [InlineData("a$", "a", "a\n")]
    [InlineData("(?m)a$", "a\nb", "ab")]
    [InlineData(@"[[:alpha:]_]+[$\d]", "a_$", "12")]
    [InlineData(@"\Qa.b\E(?P<n>c)", "a.bc", "axbc")]
    [InlineData(@"\pL\x{1F600}+", "é😀", "1😀")]
    [InlineData("[]a[]$", "[", "b")]
    public void An_expression_means_what_it_does_in_RE2(string pattern, string match, string miss)
    {
        var finds = LinearRegex.Finder(pattern, ignoreCase: false);
        Assert.Equal((true, false), (finds(match), finds(miss)));
    }

    [Fact]
    public void An_expression_that_would_backtrack_for_ever_finishes() =>
        Assert.False(LinearRegex.Finder("^(a|aa)+$", ignoreCase: true)(new string('a', 50_000) + "!"));

    [Fact]
    public void One_that_dotnet_cannot_run_is_refused() =>
        Assert.StartsWith(".NET cannot run", Assert.Throws<NotSupportedException>(() => LinearRegex.Finder("(?U)a+", ignoreCase: false)).Message);
}
