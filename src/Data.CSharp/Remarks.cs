namespace Inference.Data;

/// <summary>What a reader has to say about an input, or about one of its responses.</summary>
internal sealed class Remarks(Remarks? shared = null)
{
    private const int MostOfKind = 5;

    // There is one of these for each response, and most stay empty.
    private Dictionary<object, int>? counts;
    private Message[] notes = [];
    private Message[] warnings = [];

    public long Dropped { get; set; }

    public IReadOnlyList<Message> Notes => [.. shared?.Notes ?? [], .. notes];

    public IReadOnlyList<Message> Warnings => [.. shared?.Warnings ?? [], .. warnings];

    /// <summary>The columns that were found and passed over, as <see cref="ReadOptions.Ignore"/> asks.</summary>
    public List<string> Ignored { get; } = shared?.Ignored ?? [];

    /// <summary>What was decided from the whole table, and what it says against the model. They hold for every response.</summary>
    public List<Core.Chosen> Choices { get; } = shared?.Choices ?? [];

    public List<Message> Doubts { get; } = shared?.Doubts ?? [];

    public void Note(Message text) => AddOnce(ref notes, text);

    /// <summary>Notes the first few of a kind, and then that there are more.</summary>
    public void NoteFirst(object kind, Message text, Message ofMore) =>
        Note(++System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(counts ??= [], kind, out _) <= MostOfKind ? text : ofMore);

    public void Warn(Message text) => AddOnce(ref warnings, text);

    private void AddOnce(ref Message[] texts, Message text)
    {
        lock (Doubts)
        {
            texts = texts.Contains(text) ? texts : [.. texts, text];
        }
    }
}
