namespace Inference.Data;

/// <summary>What a column's numbers show about the decimal mark.</summary>
internal sealed class MarkEvidence
{
    private string? doubtfulPoint;
    private string? doubtfulComma;
    private bool hasHundreds;

    /// <summary>The numbers that can be read only with a decimal point.</summary>
    public int Points { get; private set; }

    /// <summary>The numbers that can be read only with a decimal comma.</summary>
    public int Commas { get; set; }

    /// <summary>Whether 987 stands beside 1.234, as it does where points separate thousands.</summary>
    public bool SuggestsThousandsPoints => doubtfulPoint is not null && hasHundreds;

    public DecimalMark? Mark => Points + Commas == 0 ? null : Commas > Points ? DecimalMark.Comma : DecimalMark.Point;

    /// <summary>A number such as 1,234 whose separator this mark makes one of thousands.</summary>
    public string? ReadAsThousands(DecimalMark mark) =>
        mark switch { DecimalMark.Point => doubtfulComma, DecimalMark.Comma => doubtfulPoint, _ => null };

    public void AddValidWithPoint(string text, in DecimalNumber number)
    {
        if (text.AsSpan().IndexOfAny('.', ',') < 0)
        {
            hasHundreds |= number.Exponent == 0 && Math.Abs(number.Mantissa) is >= 100 and < 1000;
        }
        else if (NumberText.TryParse(text, ',', out _))
        {
            ref string? example = ref text.Contains('.') ? ref doubtfulPoint : ref doubtfulComma;
            example ??= text;
        }
        else
        {
            Points++;
        }
    }
}
