using System.Text.Json;
using Wick.Data.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>The predictions for a table.</summary>
/// <param name="Roles">The table's columns.</param>
/// <param name="Points">The latent function at each row.</param>
/// <param name="Probabilities">For classes, the probability of the positive one.</param>
/// <param name="Scores">How well the table's targets were predicted, if it has any.</param>
internal sealed record Forecast(ColumnRoles Roles, IReadOnlyList<Prediction> Points, double[]? Probabilities, Scores? Scores)
{
    public void WriteMembers(Utf8JsonWriter json)
    {
        Scores?.WriteMembers(json);
        json.WriteObjects("predictions", Enumerable.Range(0, Points.Count), i =>
        {
            json.WriteReal("meanEP", Points[i].MeanEP);
            json.WriteReal("varianceEP", Points[i].VarianceEP);
            json.WriteReal("meanShift", Points[i].MeanShift);
            json.WriteReal("varianceShift", Points[i].VarianceShift);
            json.WriteReal("mean", Points[i].Mean);
            json.WriteReal("variance", Points[i].Variance);
            if (Probabilities is not null)
            {
                json.WriteReal("probability", Probabilities[i]);
            }
        });
    }

    public CsvOutput Tabulate(ClassLabels? classes)
    {
        var csv = new CsvOutput();
        if (Roles.Table.Columns[0] is var first && first != Roles.Target && !Roles.Features.Contains(first)
            && (first.IsHeadedAsIndex || first.HoldsNames))
        {
            csv.Text(string.IsNullOrEmpty(first.Heading) ? "row" : first.Heading, first.Cells);
        }

        csv.Numbers("meanEP", Points.Select(point => point.MeanEP))
            .Numbers("varianceEP", Points.Select(point => point.VarianceEP))
            .Numbers("meanShift", Points.Select(point => point.MeanShift ?? double.NaN))
            .Numbers("varianceShift", Points.Select(point => point.VarianceShift ?? double.NaN))
            .Numbers("mean", Points.Select(point => point.Mean))
            .Numbers("variance", Points.Select(point => point.Variance))
            .Numbers("probability", Probabilities);
        return classes is null
            ? csv
            : csv.Text("predicted", Probabilities!.Select(p => p > 0.5 ? classes.PositiveName : classes.NegativeName));
    }
}
