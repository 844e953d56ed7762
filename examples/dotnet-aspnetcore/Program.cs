using Storefront;

var builder = WebApplication.CreateBuilder(args);
builder.AddLogtiller(); // The address and the token come from LOGTILLER_URL and LOGTILLER_TOKEN.
builder.Services.AddSingleton<Payments>();

var app = builder.Build();
app.MapGet("/pay/{customer}/{currency}", (string customer, string currency, Payments payments, ILogger<Program> logger) =>
{
    using var scope = logger.BeginScope("Customer {Customer}", customer);
    return payments.Charge(49.90m, currency) ? Results.Ok("paid") : Results.Problem("The payment failed.");
});
app.Run();
