using System.Diagnostics;
using System.Globalization;
using log4net;

namespace Logtiller.Tests;

/// <summary>
/// Measures in a process of its own. In the test runner's, what earlier tests left behind, such as pooled arrays, is freed
/// at times that the runtime chooses, and can outweigh the buffer.
/// </summary>
public sealed class HeapTests
{
    private const int Limit = 64 * 1024 * 1024;

    [Theory]
    [InlineData(0, 2000)]
    [InlineData(30, 4)]
    public void The_heap_that_the_buffer_really_takes_stays_under_its_limit(int properties, int length)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(HeapTests).Assembly.Location, $"{properties}", $"{length}"]) { RedirectStandardOutput = true };
        using var measuring = Process.Start(start)!;
        string[] growths = measuring.StandardOutput.ReadToEnd().Split(' ');
        measuring.WaitForExit();
        Assert.Equal((0, 2), (measuring.ExitCode, growths.Length));
        Assert.All(growths, bytes => Assert.InRange(Number(bytes), Limit / 8, Limit * 1.1));
    }

    /// <summary>Prints by how many bytes the heap has grown after logging, and after a search of it all.</summary>
    private static void Main(string[] args)
    {
        var (properties, length) = (Number(args[0]), Number(args[1]));
        using var app = TestApp.Start("<root/>", new() { MaxBytes = Limit, MaxEvents = 1_000_000 });
        long before = GC.GetTotalMemory(forceFullCollection: true);
        for (int count = 0; count < 40_000; count++)
        {
            for (int key = 0; key < properties; key++) ThreadContext.Properties[$"key{key}"] = $"value {count}";
            app.Log("shop").Info(new string('x', length));
        }
        long unread = GC.GetTotalMemory(forceFullCollection: true) - before;
        app.Search("'histogramMs':1000");
        Console.Write($"{unread} {GC.GetTotalMemory(forceFullCollection: true) - before}");
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
