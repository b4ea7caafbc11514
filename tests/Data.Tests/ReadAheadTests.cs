namespace Inference.Data.Tests;

/// <summary>A model's rows are read on another core, a part ahead of the fit.</summary>
public class ReadAheadTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(2047)]
    [InlineData(2048)]
    [InlineData(4096)]
    [InlineData(9001)]
    public void EveryItemComesInOrderAndThenTheFailure(int count)
    {
        Assert.Equal(Enumerable.Range(0, count), ReadAhead.Of(Enumerable.Range(0, count)));

        var seen = new List<int>();
        IEnumerable<int> failing = Enumerable.Range(0, count + 1).Select(i => i < count ? i : throw new FormatException());
        Assert.Throws<FormatException>(() => ReadAhead.Of(failing).All(i =>
        {
            seen.Add(i);
            return true;
        }));
        Assert.Equal(Enumerable.Range(0, count), seen);
    }

    [Fact]
    public void ACallerThatStopsEarlyClosesTheSource()
    {
        bool isClosed = false;
        IEnumerable<int> Endless()
        {
            try
            {
                while (true)
                {
                    yield return 1;
                }
            }
            finally
            {
                isClosed = true;
            }
        }

        Assert.Equal(5000, ReadAhead.Of(Endless()).Take(5000).Sum());
        Assert.True(isClosed);
    }
}
