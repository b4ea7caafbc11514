using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Inference.Data.Tests;

internal static class Support
{
    /// <summary>Three groups of three, with means 11.5, 6.5 and 5.5 and each a sum of squares of 2.</summary>
    public const string Base =
        "group,y\nzeta,10.5\nzeta,11.5\nzeta,12.5\nmid,5.5\nmid,6.5\nmid,7.5\nalpha,4.5\nalpha,5.5\nalpha,6.5\n";

    public static string Root { get; } = FindRoot();

    public static string NistFolder { get; } = Path.Combine(Root, "..", "shared", "reference", "nist");

    public static string Fixture(string name) => Path.Combine(Root, "tests", "Data.Tests", "fixtures", name);

    public static IReadOnlyList<Sample> Read(string text, ReadOptions? options = null) =>
        Read(Encoding.UTF8.GetBytes(text), options);

    public static IReadOnlyList<Sample> Read(byte[] bytes, ReadOptions? options = null) =>
        SampleReader.Read(new MemoryStream(bytes), options);

    public static GroupedSample Grouped(string text, ReadOptions? options = null) => Only(Read(text, options));

    public static GroupedSample Only(IReadOnlyList<Sample> samples) =>
        Assert.IsType<GroupedSample>(Assert.Single(samples));

    /// <summary>Base with each line rewritten, given its place from 0.</summary>
    public static string EachLine(Func<string, int, string> change) =>
        string.Concat(Base.TrimEnd().Split('\n').Select((line, place) => change(line, place) + "\n"));

    public static GroupedSample AssertBase(IReadOnlyList<Sample> samples, long dropped = 0)
    {
        GroupedSample sample = Only(samples);
        Assert.Equal(["zeta", "mid", "alpha"], sample.Levels);
        Assert.Equal([3L, 3L, 3L], sample.Summaries.Select(summary => summary.Count));
        Assert.Equal([11.5, 6.5, 5.5], sample.Summaries.Select(summary => Math.Round(summary.Mean, 12)));
        Assert.All(sample.Summaries, summary => Assert.Equal(2, summary.SumOfSquares, 12));
        Assert.Equal(dropped, sample.Dropped);
        return sample;
    }

    public static void AssertRefused(Action read, string code, params string[] words)
    {
        var refusal = Assert.Throws<InferenceException>(read);
        Assert.All(words, word => Assert.Contains(word, refusal.Message));
        Assert.Equal(code, refusal.Code);
    }

    public static void AssertClose(double expected, double actual, double relative) =>
        Assert.True(Math.Abs(actual - expected) <= relative * Math.Abs(expected), $"{actual:R} is not {expected:R}");

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static string Invariant(FormattableString text) => FormattableString.Invariant(text);

    public static byte[] Gzip(string text)
    {
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Optimal))
        {
            packer.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder!.FullName, "Inference.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}

internal sealed class TemporaryFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory().FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}

internal sealed class NistTheoryAttribute : TheoryAttribute
{
    public NistTheoryAttribute() => Skip = Directory.Exists(NistFolder) ? null : "The NIST reference data are absent.";
}

internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() =>
        Skip = OperatingSystem.IsLinux() ? null : "This needs the devices and links of Linux.";
}
