using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using Inference.Data;
using Microsoft.FSharp.Reflection;

namespace Inference.Cli.Tests;

/// <summary>A message names the C# call to a program, and the flag to the tool's user.</summary>
public class RemedyTests
{
    private const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
    private const string Unequal = "group,n,mean,sd\na,4,0,6\nb,20,1,1\nc,20,2,1\n";

    private static readonly Core.Remedy[] Remedies = [.. FSharpType.GetUnionCases(typeof(Core.Remedy), Any).Select(one => (Core.Remedy)FSharpValue.MakeUnion(one, [], Any))];
    private static readonly Core.Setting[] Settings =
        [.. typeof(Core.Setting).GetProperties(Any).Where(property => property.PropertyType == typeof(Core.Setting)).Select(property => (Core.Setting)property.GetValue(null)!)];

    [Fact]
    public void Every_remedy_of_the_core_has_a_real_call_and_a_flag()
    {
        Type[] types = [.. typeof(Fit).Assembly.GetExportedTypes(), .. typeof(ReadOptions).Assembly.GetExportedTypes()];
        Assert.All(Remedies, remedy =>
        {
            string call = CSharpHost.Instance.Call(remedy);
            Assert.StartsWith("--", ToolHost.Instance.Call(remedy));
            Assert.All(Regex.Matches(call, @"(\w+)\.(\w+)"), member =>
                Assert.Contains(types, type => type.Name == member.Groups[1].Value && type.GetMember(member.Groups[2].Value).Length > 0));
        });
    }

    [Fact]
    public void Every_setting_that_a_reader_names_is_a_property()
    {
        Assert.NotEmpty(Settings);
        Assert.All(Settings, setting => Assert.NotNull(typeof(ReadOptions).Assembly.GetType("Inference.Data." + setting.Owner)!.GetProperty(setting.Property)));
    }

    [Fact]
    public void Every_flag_is_an_option()
    {
        string help = string.Concat("compare direction power".Split(' ').Select(command => Run.Of(command + " --help").Output));
        IEnumerable<string> texts = Remedies.Select(ToolHost.Instance.Call).Concat(Settings.Select(ToolHost.Instance.Name));
        Assert.All(texts.SelectMany(text => Regex.Matches(text, "--[a-z-]+")), flag => Assert.Contains($"  {flag} ", help));
    }

    /// <summary>A message that is put into a plain string compiles, and the tool could no longer word its settings.</summary>
    [Fact]
    public void No_reader_formats_a_message_as_a_string()
    {
        Module module = typeof(ReadOptions).Module;
        using var file = new PEReader(File.OpenRead(module.FullyQualifiedName));
        MetadataReader metadata = file.GetMetadataReader();
        MethodBase[] formatting =
        [
            .. Enumerable.Range(1, metadata.GetTableRowCount(TableIndex.MethodSpec))
                .Select(MetadataTokens.MethodSpecificationHandle)
                .Where(use => metadata.GetMethodSpecification(use).Method is { Kind: HandleKind.MemberReference } method
                    && metadata.GetString(metadata.GetMemberReference((MemberReferenceHandle)method).Name) is "AppendFormatted" or "Join" or "Concat")
                .Select(use => module.ResolveMethod(MetadataTokens.GetToken(use), [typeof(object)], [typeof(object)])!),
        ];
        Assert.NotEmpty(formatting);
        Assert.DoesNotContain(formatting, method => method.DeclaringType != typeof(Enumerable) && method.GetGenericArguments().Intersect([typeof(Core.Message), typeof(Core.Setting)]).Any());
    }

    [Theory]
    [InlineData("Data.CSharp")]
    [InlineData("Data.Columnar.CSharp")]
    [InlineData("Facade.CSharp")]
    [InlineData("Reports.CSharp")]
    public void No_library_names_a_flag(string project) =>
        Assert.All(Directory.GetFiles(Repository.PathOf("src", project), "*.cs", SearchOption.AllDirectories), file =>
            Assert.DoesNotMatch("[\" (]--[a-z]", File.ReadAllText(file)));

    [Fact]
    public void A_program_is_told_the_call()
    {
        Fit fit = Anova.Read(Run.File(Unequal));
        Assert.Contains("(Family.InAllCombinations)", Assert.Throws<InferenceException>(() => fit.Compare(family: Family.Of("a + b"))).Message);
        Assert.Contains("(Fit.WithUnequalVariances)", Assert.Single(fit.Compare(Method.Tukey).Warnings));
        Assert.Contains("(Fit.WithUnequalVariances)", fit.Compare(Method.Tukey).ToHtml());
        string lost = Run.File("g,y\na,1\na,lost\nb,7\nb,5\n");
        Assert.EndsWith("give ReadOptions.Missing = [\"lost\"].", Assert.Throws<InferenceException>(() => Anova.Read(lost)).Message);
    }

    [Theory]
    [InlineData("compare examples/memory.csv --contrast fast+slow", "(--space all)")]
    [InlineData("compare examples/memory.csv --family interaction", "(--group a:b)")]
    [InlineData("compare examples/memory.csv --levels slow,normal,fast --family successive --method dunnett", "(--control)")]
    [InlineData("compare examples/immer.csv --model Y1~Loc+Var", "(--group)")]
    [InlineData("direction examples/memory.csv", "(--contrast), or fit a model (--model)")]
    [InlineData("direction examples/gradient.csv --model yield~time", "(--terms)")]
    [InlineData("simulate --groups 3 --df 10 --welch", "(--sizes, or --groups with --n)")]
    [InlineData("power --groups 3 --n 5 --target f-test --effect 1", "(--means)")]
    [InlineData("power --sd 1 --means 0,0,1 --target any-pair --power 0.99999", "(--runs)")]
    public void A_user_is_told_the_flag(string command, string flag) => Assert.Contains(flag, Run.Of(command).Errors);

    [Theory]
    [InlineData("0,5\n1,2\n3,4\n", "give --layout wide --header none. If one column holds the groups, name it by position, as in --group \"column 1\".")]
    [InlineData("g,x,y\na,1,2\na,3,4\nb,5,6\n", "as in --response x.")]
    [InlineData("g,it's 5\" long,y\na,1,2\na,3,4\nb,5,6\n", "as in --response \"it's 5\\\" long\".")]
    [InlineData("g;y\na;1,234\na;2,345\nb;3.456\nb;4.567\n", "Give --decimal . or --decimal , to say")]
    public void A_value_is_spelled_for_the_shell(string data, string advice) => Assert.Contains(advice, Run.Of("compare " + Run.File(data)).Errors);

    [Theory]
    [InlineData("text")]
    [InlineData("json")]
    [InlineData("markdown")]
    [InlineData("html")]
    public void Every_format_has_the_flag_for_each_response(string format)
    {
        string data = Run.File("g,y,z\n" + string.Concat(Enumerable.Range(0, 44).Select(row => $"{(row < 4 ? "a" : "b")},{row % 2 * (row < 4 ? 50 : 1)},{row % 3}\n")));
        Assert.Contains("(--welch)", Run.Of($"compare {data} --all-responses --pooled --format {format} --output {data}.out").Errors);
        string report = File.ReadAllText(data + ".out").Replace("\\", "");
        Assert.Contains("(--welch)", report);
        Assert.DoesNotMatch("(?i)withUnequalVariances", report);
    }

    [Theory]
    [InlineData("(Family.control)")]
    [InlineData("(Family.Control)")]
    [InlineData("ReadOptions.Group")]
    public void The_users_own_text_is_left_alone(string label)
    {
        string data = Run.File($"group,n,mean,sd\n{label},4,0,6\nb,20,1,1\nc,20,2,1\n");
        Run run = Run.Of($"compare {data} --pooled --format json");
        Assert.Equal("b - " + label, ((string)run.Json["comparisons"]![0]!["label"]!).Replace("[", "").Replace("]", ""));
        Assert.Matches($@"'{Regex.Escape(label)}'.*\(--welch\)", run.Errors);
        Assert.Contains($"\n  b + {label}\n", Run.Of(["compare", "examples/memory.csv", "--contrast", "b + " + label]).Errors);
        Assert.Contains($"'{label}'", Run.Of("compare " + Run.File($"g,y\na,1\na,{label}\nb,7\nb,5\n")).Errors);
    }
}
