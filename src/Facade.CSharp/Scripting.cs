using Inference.Data;
using Inference.Reports;

// F# opens this namespace in any script or project that references the package.
[assembly: Microsoft.FSharp.Core.AutoOpen("Inference.Scripting")]

namespace Inference.Scripting;

/// <summary>Adds files to the F# module of this name, whose own functions are pure.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Style", "IDE1006", Justification = "These are F# functions to their callers.")]
public static class Fit
{
    /// <summary>Reads a file with one response, in any format and layout. One that cannot be fitted throws an <see cref="InferenceException"/>.</summary>
    public static Core.Fit read(string path) => SampleReader.Fit(path);

    /// <summary>The same, with options that name the columns or the model.</summary>
    public static Core.Fit read(string path, ReadOptions options) => SampleReader.Fit(path, options);
}

/// <summary>Adds files to the results of the F# library.</summary>
public static class Saving
{
    /// <summary>Writes the report in the format of the file's extension, or the main plot as <c>.svg</c>.</summary>
    public static void Save(this Core.Reportable result, string path) => Result.Save(result.Report, path, null);

    /// <summary>The report in a format. HTML is one self-contained page.</summary>
    public static string Render(this Core.Reportable result, ReportFormat format) => ReportWriter.Render(result.Report, format);
}
