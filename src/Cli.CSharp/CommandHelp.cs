using System.CommandLine;
using System.Text;

namespace Inference.Cli;

/// <summary>A command's help, with its options under headings and the common ones first.</summary>
internal static class CommandHelp
{
    private const int Width = 100;
    private const int Indent = 26;

    /// <summary>The heading of every option that <see cref="Headings"/> does not place, which a command's own usually are.</summary>
    private const string OfTheQuestion = "The question";
    private const string OfTheReport = "The report";

    public static readonly (string Heading, string Options)[] Headings =
    [
        ("Common", "--response --group --block --random --subject --sizes --groups --n --control --contrast --transform --trials --level --output --plot"),
        (OfTheQuestion, ""),
        ("The model", "--all-responses --levels --covariate --model --factor --ignore --by --separately --at --slope --average --weights --frequency --pooled --welch --sigma"),
        ("Repeated measures", "--repeated --paired --unpaired --covariance --df-method"),
        ("Responses that are not normal", "--distribution --event --exposure --dispersion --firth --limits --scale --ranks --order --status"),
        ("Details of the method", "--space --basis --decomposition --calibration --precision --runs --seed"),
        ("Reading the file", "--layout --stack --header --cells --sheet --delimiter --decimal --encoding --missing --skip --keep"),
        (OfTheReport, "--format --table --all-rows"),
        ("The picture", "--figure --sort --annotate --join --title --x-label --y-label --width --height --no-caption --dpi --font"),
    ];

    public static string Of(ToolCommand command)
    {
        var help = new StringBuilder(command.Description).Append("\n\nUsage:\n  inference ").Append(command.Name);
        help.AppendJoin("", command.Arguments.Select(argument => argument.Arity.MinimumNumberOfValues > 0 ? $" {argument.Name}" : $" [{argument.Name}]"));
        help.Append(" [options]\n");
        foreach (Argument argument in command.Arguments)
        {
            AppendEntry(help, argument.Name, argument.Description);
        }

        // A command that writes no report has its own meaning for an option of that name, as query has for its table.
        (string Heading, string Options)[] headings = Array.FindAll(Headings, entry => entry.Heading != OfTheReport || Output.Options.Members.All(command.Declared.Contains));
        string[] placed = [.. headings.SelectMany(entry => entry.Options.Split(' '))];
        foreach ((string heading, string names) in headings)
        {
            Option[] options = heading == OfTheQuestion
                ? [.. command.Options.Where(option => !placed.Contains(option.Name))]
                : [.. names.Split(' ').SelectMany(name => command.Options.Where(option => option.Name == name))];
            help.Append(options.Length > 0 ? $"\n{heading}:\n" : "");
            Array.ForEach(options, option => AppendEntry(help, $"{option.Name} {option.HelpName}".TrimEnd(), option.Description));
        }

        return help.ToString();
    }

    private static void AppendEntry(StringBuilder help, string usage, string? description)
    {
        string line = $"  {usage} ".PadRight(Indent - 1);
        foreach (string paragraph in (description ?? "").Split('\n'))
        {
            // A line of a list keeps its indent, and hangs from it.
            int indent = Indent - 1 + (paragraph.StartsWith(' ') ? 2 : 0);
            foreach (string word in paragraph.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            {
                if (line.Length + 1 + word.Length > Width)
                {
                    help.Append(line).Append('\n');
                    line = new string(' ', indent);
                }

                line += " " + word;
            }

            help.Append(line).Append('\n');
            line = new string(' ', Indent - 1);
        }
    }
}
