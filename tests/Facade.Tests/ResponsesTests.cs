namespace Inference.Facade.Tests;

public class ResponsesTests
{
    private static readonly (string Dose, double? Height, double Weight)[] Plants =
        [("none", null, 1), ("low", 4, 2), ("high", 9, 6), ("none", 1, 3), ("low", 6, 4), ("high", 7, 8), ("none", 3, 2)];

    [Fact]
    public void Each_named_response_leaves_out_only_its_own_gaps()
    {
        Responses<Fit> fits = Responses.OneWay(Plants, plant => plant.Dose, ("height", plant => plant.Height), ("weight", plant => plant.Weight));
        Assert.Equal([1, 0], fits.Results.Select(fit => fit.Dropped));
        Assert.Equal(
            [("height", "low - none", 3), ("height", "high - none", 6), ("weight", "low - none", 1), ("weight", "high - none", 5)],
            fits.Compare(Method.Dunnett).Results.SelectMany(result => result.Rows.Select(row => (result.Response, row.Label, row.Estimate!.Value))));
    }

    [Fact]
    public void A_response_that_lacks_the_control_fails_alone()
    {
        Responses<Fit> fits = Responses.OneWay(Plants, plant => plant.Dose, ("treated", plant => plant.Dose == "none" ? null : plant.Height), ("weight", plant => plant.Weight));
        Assert.Contains("'none'", Assert.Single(fits.Results[0].Warnings));
        Assert.Equal("treated", Assert.Single(fits.Compare(Method.Dunnett).Failures).Response);
    }

    [Fact]
    public void Models_go_by_the_names_of_their_responses()
    {
        Fit Model(string name) => Anova.Model(
            Plants, name + " ~ dose", plant => plant.Weight, new Dictionary<string, Func<(string Dose, double? Height, double Weight), object>> { ["dose"] = plant => plant.Dose });
        Assert.Equal(["y", "z"], Responses.Of(Model("y"), Model("z")).Compare().Names);
        Assert.Equal("duplicate-name", Assert.Throws<InferenceException>(() => Responses.Of(Model("y"), Model("y"))).Code);
    }
}
