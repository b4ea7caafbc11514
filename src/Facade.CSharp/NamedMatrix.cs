using MathNet.Numerics.LinearAlgebra;

namespace Inference;

/// <summary>A matrix with names for its rows and columns. It prints as a table.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class NamedMatrix : Result
{
    private readonly Core.NamedMatrix inner;

    internal NamedMatrix(Core.NamedMatrix inner)
        : base(inner) => this.inner = inner;

    /// <summary>The names of the rows.</summary>
    public IReadOnlyList<string> Rows => inner.Rows.Copy();

    /// <summary>The names of the columns.</summary>
    public IReadOnlyList<string> Columns => inner.Columns.Copy();

    [JsonInclude]
    internal double[][] Values => ToMatrix().ToRowArrays();

    /// <summary>The entries, as a new MathNet matrix.</summary>
    public Matrix<double> ToMatrix() => Core.NamedMatrixModule.toMatrix(inner);
}
