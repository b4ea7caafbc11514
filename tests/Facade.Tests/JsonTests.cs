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
    public void Every_result_is_the_tools_json()
    {
        Result[] results = [.. Examples.All.OfType<Result>()];
        Assert.Empty(typeof(Fit).Assembly.GetExportedTypes()
            .Where(type => type.IsSubclassOf(typeof(Result)) && type is { IsGenericType: false, IsAbstract: false })
            .Except(results.Select(result => result.GetType())));
        Comparison compared = Examples.Fit.Compare();
        Assert.All([.. results, compared.WithRecord("data.csv"), compared.WithWarnings("Mind."), compared.Table("means")], result =>
        {
            JsonNode? expected = JsonNode.Parse(result.Render(Reports.ReportFormat.Json));
            Assert.True(JsonNode.DeepEquals(expected, JsonSerializer.SerializeToNode(result)));
            Assert.True(JsonNode.DeepEquals(expected, JsonSerializer.SerializeToNode(result, result.GetType())));
        });
        Assert.Equal(11, (double)JsonSerializer.SerializeToNode(compared.Table("means"))!["means"]![0]!["estimate"]!, 1e-12);
    }

    [Fact]
    public void Every_row_keeps_its_values()
    {
        Assert.All(Examples.All, example => Assert.DoesNotMatch(@"^\{\}$", JsonSerializer.Serialize(example)));
        JsonNode row = JsonSerializer.SerializeToNode(Examples.Fit.WithSigma(1).Compare(Method.None, alternative: Alternative.Less).Rows[0])!;
        Assert.Equal(["-Infinity", "Infinity", "Negative"], new[] { row["Lower"], row["Df"], row["Decision"] }.Select(node => (string?)node));
        Assert.Equal(-5 + (1.6448536269514722 * Math.Sqrt(2 / 3.0)), (double)row["Upper"]!, 1e-12);
    }

    [Fact]
    public void Every_type_of_settings_reads_back_and_refuses_a_misspelt_key()
    {
        Type[] types =
        [
            .. typeof(Fit).Assembly.GetExportedTypes().Where(type => type.Name.EndsWith("Settings", StringComparison.Ordinal) && type != typeof(CustomMethodSettings)),
            typeof(PowerAnalysis), typeof(Computation), typeof(Data.ReadOptions), typeof(Data.ResponseOptions),
        ];
        Assert.All(types, type =>
        {
            string json = JsonSerializer.Serialize(Activator.CreateInstance(type));
            Assert.Equal(json, JsonSerializer.Serialize(JsonSerializer.Deserialize(json, type)));
            Assert.Contains("levle", Assert.Throws<JsonException>(() => JsonSerializer.Deserialize("""{"levle": 0.9}""", type, JsonSerializerOptions.Web)).Message);
        });
        Assert.Equal(Alternative.TwoSided, JsonSerializer.Deserialize<Alternative>("\"two-sided\""));
    }

    [Theory]
    [InlineData(typeof(Margin), "5")]
    [InlineData(typeof(Margin), """[0.8,"Infinity"]""")]
    [InlineData(typeof(RadiusRule), "1.5")]
    [InlineData(typeof(Ratios), """{"control":"a","allCombinations":true}""")]
    [InlineData(typeof(Ratios), """{"ratios":["a / b"],"allCombinations":false}""")]
    [InlineData(typeof(Ratios), """{"shares":[],"allCombinations":false}""")]
    [InlineData(typeof(Coordinates), """{"terms":["x","z"]}""")]
    [InlineData(typeof(Design), """{"levels":["a","b"],"df":"Infinity","sizes":[3,4]}""")]
    [InlineData(typeof(Design), """{"levels":["a","b"],"df":7,"covariance":[[2,1],[1,3]]}""")]
    [InlineData(typeof(Data.HeaderRow), "\"none\"")]
    public void A_request_is_written_as_it_was_read(Type type, string json) => Assert.Equal(json, JsonSerializer.Serialize(JsonSerializer.Deserialize(json, type)));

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
    [InlineData(typeof(Alternative), "7", "A choice is a string")]
    [InlineData(typeof(Margin), "[1, 2, 3]", "A margin is")]
    [InlineData(typeof(Ratios), """{"control": "a", "shares": []}""", "Ratios are")]
    [InlineData(typeof(Design), """{"size": [2, 3]}""", "Did you mean 'sizes'")]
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
