using Inference.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Reads a model's response: as a number, or as a level that stands for one.</summary>
internal sealed class ResponseColumn
{
    private readonly NumberColumn numbers;
    private readonly ResponseLevels levels;
    private readonly string[] named;
    private readonly LevelColumn? spellings;
    private readonly Dictionary<string, string> namedAs = [];

    public ResponseColumn(Table table, Column column, ResponseModel model)
    {
        ResponseOptions options = table.Options.ResponseOptions;
        Message advice = !column.IsText || column.OpensAsNumbers ? ""
            : options.Implied == Distribution.Ordinal ? Say($" Give its grades from the lowest up with {Setting.Order}.")
                : options.UsesRanks ? Say($" To rank its levels, give them from the lowest up with {Setting.Order}.")
            : options.Implied == Distribution.Binomial ? Say($" If it has two levels, name the event with {Setting.Event}.")
            : table.Options.Frequency is not null ? Say($" If it has two levels, name the event with {Setting.Event}. If it has more, give them from the lowest up with {Setting.Order}.")
            : "";
        (levels, named) = (new ResponseLevels(model), [.. model.Settings.Levels]);
        numbers = table.Numbers(column, advice, holdsCounts: !levels.AreText && options.Implied != Distribution.Normal);
        spellings = levels.AreText ? table.Levels(column) : null;
    }

    public NumberColumn Cells => numbers;

    /// <summary>Reads the row's value as an origin and an offset, and returns false if it is missing.</summary>
    public bool Read(Row row, out double origin, out double offset)
    {
        if (spellings is null)
        {
            bool isPresent = numbers.Read(row, out DecimalNumber value);
            origin = value.Split(out offset);
            return isPresent;
        }

        (origin, offset) = (0, 0);
        string level = CellText.Name(row[numbers.Column.Index]);
        if (!named.Contains(level) && numbers.Missing.InNumbers(level))
        {
            return false;
        }

        level = namedAs.GetValueOrDefault(level) ?? (namedAs[level] = AsNamed(spellings.LevelOf(level)));
        origin = levels.Read(level) is { IsOk: true } read ? read.ResultValue : throw Refusal.Data($"{numbers.Place(row)}: {Quote(level)} {levels.Read(level).ErrorValue}");
        return true;
    }

    /// <summary>The options' spelling of a level, unless the column has that spelling for another.</summary>
    private string AsNamed(string level) =>
        named.Contains(level) ? level
        : Array.Find(named, name => Spelling.MeanAlike(name, level) && (!numbers.Column.Holds(name) || spellings!.LevelOf(name) == level)) ?? level;
}
