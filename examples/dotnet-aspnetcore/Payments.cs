namespace Storefront;

internal sealed partial class Payments(ILogger<Payments> logger)
{
    private static readonly Dictionary<string, int> MinorUnits = new() { ["EUR"] = 2, ["USD"] = 2, ["JPY"] = 0 };

    public bool Charge(decimal amount, string currency)
    {
        int decimals = MinorUnits.GetValueOrDefault(currency);
        LogRounding(amount, currency, decimals);
        bool accepted = decimal.Round(amount, decimals) == amount;
        if (accepted) logger.LogInformation("Charged {Amount} {Currency}", amount, currency);
        else logger.LogError("The gateway refused a charge");
        return accepted;
    }

    [LoggerMessage(EventId = 12, Level = LogLevel.Debug, Message = "Sending {Amount} in {Currency}, which has {Decimals} decimals")]
    private partial void LogRounding(decimal amount, string currency, int decimals);
}
