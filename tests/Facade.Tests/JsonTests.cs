using System.Text.Json;
using System.Text.Json.Nodes;

namespace Inference.Facade.Tests;

public class JsonTests
{
    public static TheoryData<Family> Families =>
    [
        .. Family.KnownNames.Select(Family.Parse),
        Family.Unspecified,
        Family.Control("g3"),
        Family.Polynomial([0, 1, 10]),
        Family.Basis("1:2"),
        Family.Of("mix = g1 - (g2 + g3)/2"),
        Family.Successive.With(Contrast.Between(["g1"], ["g2", "g3"])).With("g1").InAllCombinations(),
    ];

    [Fact]
    public void Every_result_and_row_keeps_all_its_values()
    {
        Assert.All(Examples.All, example =>
        {
            string json = JsonSerializer.Serialize(example);
            Assert.DoesNotContain("<svg", json);
            Assert.DoesNotMatch(@"(?<!""Correlations"":|""Remainder"":)\{\}", json);
        });
        IEnumerable<Type> kinds = typeof(Fit).Assembly.GetExportedTypes().Where(type => type.IsSubclassOf(typeof(Result)) && !type.IsGenericType);
        Assert.Empty(kinds.Except(Examples.All.Select(example => example.GetType())));
    }

    [Fact]
    public void Infinities_and_enums_are_names()
    {
        JsonNode result = JsonSerializer.SerializeToNode(Examples.Fit.WithSigma(1).Compare(Method.None, alternative: Alternative.Less))!;
        JsonNode row = result["Rows"]![0]!;
        Assert.Equal(["Less", "PerComparison", "-Infinity", "Infinity", "Negative"], new[] { result["Alternative"], result["Guarantee"], row["Lower"], row["Df"], row["Decision"] }.Select(node => (string?)node));
        Assert.Equal(-5 + (1.6448536269514722 * Math.Sqrt(2 / 3.0)), (double)row["Upper"]!, 1e-12);
        Assert.Equal("Infinity", (string?)JsonSerializer.SerializeToNode(Design.FromSizes([2, 2], df: double.PositiveInfinity))!["Df"]);
    }

    [Fact]
    public void Tuples_are_objects_whose_names_follow_the_options()
    {
        DecompositionTerm term = Design.FromSizes([2, 2, 2]).Decompose(Contrast.Between(["g1"], ["g2", "g3"]), "1:2").Terms[0];
        Assert.Contains("""  "Type":{"Positive":1,"Negative":2}  """.Trim(), JsonSerializer.Serialize(term));
        Assert.Contains("""  "type":{"positive":1,"negative":2}  """.Trim(), JsonSerializer.Serialize(term, JsonSerializerOptions.Web));
        JsonNode failure = JsonSerializer.SerializeToNode(Examples.Several)!["Failures"]![0]!;
        Assert.Equal(("flat", "no-variation"), ((string?)failure["Response"], (string?)failure["Error"]!["Code"]));
    }

    [Fact]
    public void A_matrix_has_its_entries() => Assert.Contains("\"Values\":[[0,0],[1,0],[0,1]]", JsonSerializer.Serialize(Examples.Fit.CodingMatrix("group")));

    [Fact]
    public void A_fit_is_its_report() => Assert.Equal(31, (double)JsonSerializer.SerializeToNode(Examples.Fit)!["anova"]![0]!["f"]!, 1e-12);

    [Theory]
    [MemberData(nameof(Families))]
    public void A_family_survives_a_round_trip(Family family)
    {
        static string Answer(Family asked)
        {
            try
            {
                return Examples.Fit.Compare(Method.Scheffe, asked).ToString();
            }
            catch (InferenceException error)
            {
                return error.Message;
            }
        }

        Family copy = JsonSerializer.Deserialize<Family>(JsonSerializer.Serialize(family))!;
        Assert.Equal(family, copy);
        Assert.Equal(Answer(family), Answer(copy));
    }

    [Fact]
    public void Methods_and_contrasts_survive_too()
    {
        Method[] methods = [.. Method.All, Method.S2, Method.Intermediate("1:1,2:2", CalibrationKind.Siotani, DecompositionKind.Greedy)];
        Assert.Equal(methods, JsonSerializer.Deserialize<Method[]>(JsonSerializer.Serialize(methods)));
        const string Json = """{"label":"gain","weights":{"b":0.1,"a":-0.1}}""";
        Contrast contrast = JsonSerializer.Deserialize<Contrast>(Json)!;
        Assert.Equal([new("b", 0.1), new("a", -0.1)], contrast.Weights);
        Assert.Equal(Json, JsonSerializer.Serialize(contrast));
    }

    [Theory]
    [InlineData("\"successive\"", "g2 - g1; g3 - g2")]
    [InlineData("""{"Control": "g2", "scores": null}""", "g1 - g2; g3 - g2")]
    [InlineData("""{"contrasts": ["x = 1,1,-2", {"label": "y", "weights": {"g1": 1}}], "allCombinations": true}""", "x; y")]
    public void A_family_is_read_as_people_write_it(string json, string labels) =>
        Assert.Equal(labels, string.Join("; ", Examples.Fit.Compare(Method.Scheffe, JsonSerializer.Deserialize<Family>(json)).Rows.Select(row => row.Label)));

    [Theory]
    [InlineData(typeof(Method), "\"tukye\"", "Did you mean 'tukey'")]
    [InlineData(typeof(Method), "3", "A method is a string")]
    [InlineData(typeof(Family), """{"contrast": ["a - b"]}""", "Did you mean 'contrasts'")]
    [InlineData(typeof(Family), """{"name": "pairwise", "control": "a"}""", "belongs to the family control")]
    [InlineData(typeof(Family), """{"contrasts": "a - b"}""", "A family is")]
    [InlineData(typeof(Family), """{"contrasts": [null]}""", "A contrast is")]
    [InlineData(typeof(Contrast), """{"weights": {"a": 1}}""", "A contrast is")]
    [InlineData(typeof(Contrast), """{"label": "x", "weights": {"a": 1, "a": 2}}""", "given twice")]
    public void A_faulty_request_says_why(Type type, string json, string cause) =>
        Assert.Contains(cause, Assert.Throws<JsonException>(() => JsonSerializer.Deserialize(json, type)).Message);

    [Fact]
    public void A_question_of_power_survives_a_round_trip()
    {
        var question = new PowerAnalysis { Allocation = [2, 2, 2, 1, 1, 1], Method = Method.Scheffe, Effect = 1, Power = 0.9, Computation = new() };
        Assert.Equal(22, JsonSerializer.Deserialize<PowerAnalysis>(JsonSerializer.Serialize(question))!.Solve().Point.Sizes[5]);
    }
}
