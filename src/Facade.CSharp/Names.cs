namespace Inference;

/// <summary>The names that the tool and its JSON give to choices, such as <c>two-sided</c> and <c>max-t</c>.</summary>
public static class Names
{
    /// <summary>The name of an enum member: its words in lower case, joined by hyphens.</summary>
    public static string Of(Enum choice) =>
        RowValues.nameOf(choice);

    /// <summary>
    /// A label or a message with each right-to-left name between Unicode isolates, as reports show it, so that the name
    /// cannot reorder the line. Other text is unchanged.
    /// </summary>
    internal static string Isolate(string text) => Core.PlainText.isolate(text);

    /// <summary>The member with a name. An unknown name throws an <see cref="InferenceException"/> that suggests one.</summary>
    /// <param name="kind">What is being chosen, for the message.</param>
    /// <param name="name">The name, in any letter case.</param>
    public static TEnum Parse<TEnum>(string kind, string name)
        where TEnum : struct, Enum
    {
        TEnum[] members = Enum.GetValues<TEnum>();
        return members[IndexOf(kind, name, members.Select(member => Of(member)))];
    }

    /// <summary>The position of a name among the known ones. An unknown name throws as in <see cref="Parse"/>.</summary>
    internal static int IndexOf(string kind, string name, IEnumerable<string> known)
    {
        List<string> names = [.. known];
        int index = names.FindIndex(candidate => candidate.Equals(name, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? index
            : throw new InferenceException(Core.InferenceError.NewUnknownName(kind, name, names.AsList()));
    }
}
