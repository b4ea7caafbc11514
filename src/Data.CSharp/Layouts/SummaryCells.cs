using Inference.Core;
using Microsoft.FSharp.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Summaries by several variables, which give any model of those variables the fit of the rows themselves.</summary>
internal sealed class SummaryCells : Sample
{
    private readonly ModelSample model;
    private readonly Formula formula;
    private readonly List<Tuple<string[], double[], GroupSummary>> cells;

    private SummaryCells(ModelSample model, Formula formula, Remarks remarks, List<Tuple<string[], double[], GroupSummary>> cells)
        : base(formula.Response, remarks) => (this.model, this.formula, this.cells) = (model, formula, cells);

    /// <summary>The number of observations that are analysed.</summary>
    public double Observations => cells.Sum(cell => (double)cell.Item3.Count);

    public static Sample Read(Table table, SummaryLayout summary)
    {
        Func<Row, Moments> momentsOf = summary.Reader();
        var roles = new Roles(table, summary.Mean);
        summary.Statistics.Where(column => !column.IsEmpty).ToList().ForEach(roles.Reserve);
        var plan = new ModelPlan(table, roles);
        var rows = new ModelRows(table, plan, new LeftOutColumns(table, roles, plan.Formula, plan.Factors, momentsOf));
        var merged = new MergedRows(table, summary, [.. plan.Factors, .. plan.Covariates], plan.Formula.Parts.Intent.IsWritten);
        List<Tuple<string[], double[], GroupSummary>> cells = [];
        foreach (double[] record in rows.Records())
        {
            if (momentsOf(rows.Current!) is { Count: > 0 } moments)
            {
                Observation cell = rows.ToObservation(record, 0, 0);
                merged.Add(rows.Current!);
                cells.Add(Tuple.Create(cell.Levels, cell.Covariates, moments.ToSummary()));
            }

            if (cells.Count > Limits.modelCells)
            {
                throw Refusal.Limit("rows of summaries in a model", Limits.modelCells, "Summarise by fewer columns.");
            }
        }

        foreach (Column covariate in plan.Covariates)
        {
            table.Remarks.Note($"All the observations of a row are taken to share its {Quote(covariate.Name)}. If that is only their average, analyse the observations.");
        }

        ModelSample model = plan.Sample(0, rows, []);
        Formula named = Refusal.Unwrap(FormulaModule.rename(summary.Response, FuncConvert.FromFunc((string name) => name), model.Formula));
        return new SummaryCells(model, named, rows.Remarks[0], cells) { Order = model.Order };
    }

    private protected override Fit FitData() =>
        model.Comparing(Refusal.Unwrap(SummaryModel.ofCellsWatched(model.Watch, formula, model.Factors, cells), model.Watch.Cancellation));
}
