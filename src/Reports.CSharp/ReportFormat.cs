namespace Inference.Reports;

/// <summary>The forms in which a report can be written.</summary>
public enum ReportFormat
{
    /// <summary>Aligned plain text, rounded for readers.</summary>
    Text,

    /// <summary>One object with every fact and table, unrounded.</summary>
    Json,

    /// <summary>The main table, unrounded; or the facts as one row, if there is no main table.</summary>
    Csv,

    /// <summary>GitHub-flavoured Markdown, with the methods paragraph.</summary>
    Markdown,

    /// <summary>One self-contained page, with the plots and the methods paragraph.</summary>
    Html,

    /// <summary>Part of a LaTeX document, with booktabs tables and the methods paragraph.</summary>
    Latex,
}
