using System.Diagnostics;

namespace Inference.Data.Tests;

public sealed class OutputFileTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AFailedWriteLeavesTheOldFileAndNothingElse()
    {
        string path = folder.Write("out.txt", "old");
        Assert.Throws<OperationCanceledException>(() => OutputFile.Write(path, stream =>
        {
            WriteNew(stream);
            throw new OperationCanceledException();
        }));
        Assert.Equal("old", File.ReadAllText(path));
        OutputFile.Write(path, WriteNew);
        Assert.Equal("new", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Path))));
    }

    [Fact]
    public void APlaceThatCannotBeWrittenIsExplained()
    {
        AssertRefused(
            () => OutputFile.Write(folder["absent/out.txt"], WriteNew), "file-access", "folder does not exist");
        AssertRefused(() => OutputFile.Write(folder.Path, WriteNew), "file-access", "is a folder");
    }

    [LinuxFact]
    public void ALinkIsFollowedAndKept()
    {
        string target = folder.Write("target.txt", "old");
        File.CreateSymbolicLink(folder["link"], "target.txt");
        OutputFile.Write(folder["link"], WriteNew);
        Assert.Equal("new", File.ReadAllText(target));
        Assert.NotNull(new FileInfo(folder["link"]).LinkTarget);
    }

    [LinuxFact]
    public async Task APipeIsWrittenDirectly()
    {
        Process.Start("mkfifo", [folder["pipe"]]).WaitForExit();
        Task writing = Task.Run(() => OutputFile.Write(folder["pipe"], WriteNew));
        Assert.Equal("new", File.ReadAllText(folder["pipe"]));
        await writing;
        Assert.Equal(0, new FileInfo(folder["pipe"]).Length);
    }

    [LinuxFact]
    public void TheInputIsRecognisedUnderAnyName()
    {
        string input = folder.Write("in.csv", Base);
        File.CreateSymbolicLink(folder["soft"], input);
        Directory.CreateSymbolicLink(folder["here"], ".");
        Process.Start("ln", [input, folder["hard"]]).WaitForExit();
        Assert.All(
            ["./in.csv", "soft", "here/in.csv", "hard"],
            name =>
                AssertRefused(() => OutputFile.RequireDifferent(folder[name], input), "invalid-request", "input file"));
        File.Copy(input, folder["copy"]);
        OutputFile.RequireDifferent(folder["copy"], input);
        OutputFile.RequireDifferent(folder["absent"], input);
    }

    private static void WriteNew(Stream stream) => stream.Write("new"u8);
}
