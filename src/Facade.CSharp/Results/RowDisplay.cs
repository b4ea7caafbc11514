using System.Collections;
using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using Inference.Core;
using Inference.Reports;

namespace Inference;

/// <summary>Shows a row by its properties: on one line, or in a notebook as a table.</summary>
internal static class RowDisplay
{
    private const int MostRows = 100;

    /// <summary>As in <c>linseed: Count = 12, Estimate = 218.75</c>. What is null or empty is left out.</summary>
    public static string Line<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(T row)
        where T : class
    {
        (string Name, Cell Value)[] cells = [.. Cells(row, typeof(T).GetProperties()).Where(cell => CellModule.display(cell.Value) != "")];
        bool isNamed = typeof(T).GetProperties()[0].PropertyType == typeof(string) && cells is [{ Value.IsText: true }, _, ..];
        return (isNamed ? CellModule.display(cells[0].Value) + ": " : "")
            + string.Join(", ", cells.Skip(isNamed ? 1 : 0).Select(cell => $"{cell.Name} = {Bracketed(cell.Value)}"));
    }

    private static string Bracketed(Cell cell) => cell is Cell.Items or Cell.Fields ? $"({CellModule.display(cell)})" : CellModule.display(cell);

    /// <summary>A nested test gives its own cells. Weights are left to the label, where there is one.</summary>
    private static IEnumerable<(string Name, Cell Value)> Cells(object? row, PropertyInfo[] properties) =>
        properties
            .Where(property => property.PropertyType != typeof(IReadOnlyDictionary<string, double>) || !Array.Exists(properties, other => other.Name == "Label"))
            .Select(property => (property.Name, property.PropertyType, Value: row is null ? null : property.GetValue(row)))
            .SelectMany(own => own.PropertyType == typeof(FTest) ? Cells(own.Value, typeof(FTest).GetProperties()) : [(own.Name, CellOf(own.Value, own.Name))]);

    private static Cell CellOf(object? value, string name) => value switch
    {
        null => Cell.Missing,
        string or Enum => Cell.NewText(value.ToString()!),
        bool flag => Cell.NewFlag(flag),
        double number => Cell.NewNumber(number, name == "P" ? Rounding.Probability : Rounding.NewSignificant(5)),
        IConvertible count => Cell.NewCount(count.ToInt64(null)),
        IReadOnlyDictionary<string, double> named => Cell.NewFields([.. named.Select(pair => Tuple.Create(pair.Key, CellOf(pair.Value, "")))]),
        ITuple tuple => Cell.NewItems([.. Enumerable.Range(0, tuple.Length).Select(place => CellOf(tuple[place], ""))]),
        IEnumerable items => Cell.NewItems([.. items.Cast<object>().Select(item => CellOf(item, ""))]),
        _ => Cell.NewText(value.ToString()!),
    };

    /// <summary>A list that shows itself, if it holds rows or plots.</summary>
    [TypeFormatterSource]
    public sealed class Listing<T>(List<T> items) : ReadOnlyCollection<T>(items);

    /// <summary>Marks a row. The kernel finds this attribute and the members below by name, so no reference to it is needed.</summary>
    [AttributeUsage(AttributeTargets.Class)]
    public sealed class TypeFormatterSourceAttribute : Attribute
    {
        public Type FormatterSourceType { get; } = typeof(Formatter);

        public string[] PreferredMimeTypes { get; } = ["text/html"];
    }

    public sealed class Formatter
    {
        public string MimeType { get; } = "text/html";

        public IEnumerable<object> CreateTypeFormatters() => [this];

        /// <summary>False leaves a value to the kernel's own display.</summary>
        public bool Format(object? value, TextWriter writer)
        {
            string? html = value switch
            {
                null => null,
                IEnumerable<Plot> plots => string.Concat(plots.Select(plot => plot.ToHtml())),
                IEnumerable<object> rows => value.GetType().GenericTypeArguments is [Type item] && IsRow(item) ? TableOf(rows, item) : null,
                _ => IsRow(value.GetType()) ? TableOf([value], value.GetType()) : null,
            };
            writer.Write(html);
            return html is not null;
        }

        private static bool IsRow(Type type) => !type.IsGenericType && type.IsDefined(typeof(TypeFormatterSourceAttribute), inherit: false);

        private static string TableOf(IEnumerable<object> rows, Type type)
        {
            PropertyInfo[] properties = type.GetProperties();
            Cell[][] cells = [.. rows.Take(MostRows + 1).Select(row => Cells(row, properties).Select(cell => cell.Value).ToArray())];
            Column[] columns = [.. Cells(null, properties).Select(cell => new Column(cell.Name, cell.Name))];
            string title = cells.Length > MostRows ? $"{type.Name}: the first {MostRows}" : type.Name;
            return $"<div class=\"inference\">{(cells.Length == 0 ? "No rows." : Html.table(new Table("rows", title, columns, [.. cells.Take(MostRows)], [])))}</div>";
        }
    }
}
