using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Inference.Reports;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Inference.Facade.Tests;

/// <summary>A small web API on loopback, with ASP.NET Core's default options. Expected values are R's.</summary>
public sealed class ServiceTests : IAsyncLifetime, IDisposable
{
    private static readonly string Chicks = Repository.PathOf("examples", "chickwts.csv");

    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
    private WebApplication app = null!;

    public async Task InitializeAsync()
    {
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.ConfigureKestrel(server => server.Listen(IPAddress.Loopback, 0));
        app = builder.Build();
        Fit shared = Anova.Read(Chicks);
        app.MapPost("/compare", (Question asked) => shared.Compare(asked.Method, asked.Family, alternative: asked.Alternative));
        app.MapPost("/anova", async (HttpRequest request, HttpResponse response, CancellationToken aborted) =>
        {
            Responses<Fit> fits = await Responses.ReadAsync(request.Body, new() { Cancellation = aborted });
            await fits.Select(fit => fit.Anova()).WriteAsync(response.Body, ReportFormat.Json, aborted);
        });
        await app.StartAsync();
        client.BaseAddress = new(app.Urls.Single());
    }

    public Task DisposeAsync() => app.DisposeAsync().AsTask();

    public void Dispose() => client.Dispose();

    [Fact]
    public async Task Requests_at_once_share_one_fit_and_get_one_sided_rows()
    {
        const string Asked = """{"method": "dunnett", "family": {"control": "casein"}, "alternative": "less"}""";
        JsonNode[] answers = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Post("/compare", Asked)));
        Assert.All(answers, answer => Assert.True(JsonNode.DeepEquals(answers[0], answer)));
        JsonNode row = answers[0]["comparisons"]![0]!;
        Assert.Equal(("horsebean - casein", "-Infinity", "negative"), ((string?)row["label"], (string?)row["lower"], (string?)row["decision"]));
        Assert.Equal(-163.383333, (double)row["estimate"]!, 1e-6);
    }

    [Fact]
    public async Task A_faulty_request_is_a_bad_one()
    {
        using HttpResponseMessage response = await client.PostAsync("/compare", Body("""{"method": "tukye"}"""));
        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
    }

    // The larger body does not stay in memory.
    [Theory]
    [InlineData(1)]
    [InlineData(12_000)]
    public async Task A_file_is_read_and_its_report_written(int copies)
    {
        string[] lines = File.ReadAllLines(Chicks);
        JsonNode report = await Post("/anova", lines[0] + "\n" + string.Concat(Enumerable.Repeat(string.Join('\n', lines[1..]) + "\n", copies)));
        Assert.Equal(71 * copies, (int)report["observations"]!);
        Assert.Equal(323.58333, (double)report["means"]!.AsArray().Single(mean => (string)mean!["level"]! == "casein")!["estimate"]!, 1e-5);
    }

    [Fact]
    public async Task The_wait_for_a_stream_can_be_cancelled()
    {
        using var stop = new CancellationTokenSource();
        Task<Fit> waiting = Anova.ReadAsync(new System.IO.Pipelines.Pipe().Reader.AsStream(), new() { Cancellation = stop.Token });
        Assert.False(waiting.IsCompleted);
        await stop.CancelAsync();
        Assert.Equal(stop.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting)).CancellationToken);
    }

    private static StringContent Body(string text) => new(text, Encoding.UTF8, "application/json");

    private async Task<JsonNode> Post(string path, string text)
    {
        using HttpResponseMessage response = await client.PostAsync(path, Body(text));
        return JsonNode.Parse(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync())!;
    }

    private sealed record Question(Method? Method, Family? Family, Alternative Alternative);
}
