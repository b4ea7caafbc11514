using Inference;
using Inference.Reports;

Comparison result = Anova.Read("examples/chickwts.csv").Compare(Method.Intermediate("1:1,1:2"));
Console.WriteLine(result);
Console.WriteLine(result.Explore("casein - (linseed + soybean)/2"));
result.Save("report.html");
result.Plot("groups").SaveImage("groups.png");
