// An ordinary log4net application. Its code never mentions Logtiller: log4net.config starts the agent.
using Billing;
using log4net;
using log4net.Config;

var configuration = new FileInfo(Path.Combine(AppContext.BaseDirectory, "log4net.config"));
XmlConfigurator.ConfigureAndWatch(LogManager.GetRepository(typeof(Invoices).Assembly), configuration);
LogManager.GetLogger(typeof(Invoices).Assembly, "Billing.Startup").Info("Billing has started");

for (int number = 1000; ; number++)
{
    LogicalThreadContext.Properties["requestId"] = $"r-{number}";
    LogicalThreadContext.Properties["customer"] = $"c{number % 4}";
    LogicalThreadContext.Properties["iban"] = "DE02120300000000202051";
    Invoices.Issue(number, country: number % 7 == 0 ? "XK" : "DE");
    await Task.Delay(250);
}
