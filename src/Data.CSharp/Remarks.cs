namespace Inference.Data;

/// <summary>What a reader has to say about an input, or about one of its responses.</summary>
internal sealed class Remarks(Remarks? shared = null)
{
    private const int MostOfKind = 5;

    private readonly Dictionary<object, int> counts = [];
    private readonly List<Message> notes = [];
    private readonly List<Message> warnings = [];

    public long Dropped { get; set; }

    public IReadOnlyList<Message> Notes => Join(shared?.Notes, notes);

    public IReadOnlyList<Message> Warnings => Join(shared?.Warnings, warnings);

    /// <summary>The columns that were found and passed over, as <see cref="ReadOptions.Ignore"/> asks.</summary>
    public List<string> Ignored { get; } = [];

    /// <summary>What was decided from the whole table, and what it says against the model. They hold for every response.</summary>
    public List<Core.Chosen> Choices { get; } = shared?.Choices ?? [];

    public List<Message> Doubts { get; } = shared?.Doubts ?? [];

    public void Note(Message text) => AddOnce(notes, text);

    /// <summary>Notes the first few of a kind, and then that there are more.</summary>
    public void NoteFirst(object kind, Message text, Message ofMore) => Note((counts[kind] = counts.GetValueOrDefault(kind) + 1) <= MostOfKind ? text : ofMore);

    public void Warn(Message text) => AddOnce(warnings, text);

    private static void AddOnce(List<Message> texts, Message text)
    {
        lock (texts)
        {
            if (!texts.Contains(text))
            {
                texts.Add(text);
            }
        }
    }

    private static List<Message> Join(IReadOnlyList<Message>? first, List<Message> second)
    {
        List<Message> all = first is null ? [] : new(first);
        all.AddRange(second);
        return all;
    }
}
