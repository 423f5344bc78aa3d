using Wick.Numeric.Dense;

namespace Wick.Numeric.Terms;

/// <summary>Says which coefficients the data cannot determine, and why.</summary>
internal static class CoefficientNotes
{
    /// <summary>A posterior with more than this share of its prior's sd owes a tenth of its precision to it.</summary>
    private const double WideShare = 0.3;

    /// <summary>A mean this many of its prior's sds away is in conflict with the prior.</summary>
    private const double FarOut = 3;

    private const int MostNamed = 5;

    public static IEnumerable<string> Of(ColumnsTerm design, Factor[] factors, Prediction[] coefficients)
    {
        string[] names = design.Names;
        string Named(IEnumerable<int> columns) => Listed([.. columns.Select(j => names[j])]);
        var collinear = design.Survey.Collinear;
        if (collinear.Count > 0)
        {
            string[] ties = [.. collinear.Select(tie => names[tie.Column]
                + (tie.Of.Length == 0 ? " is constant" : $" follows from {Named(tie.Of)}"))];
            yield return $"Some columns are collinear: {Listed(ties, "; ")}. The data say only what they do together, "
                + "and the prior shares that out. Predictions do not suffer.";
        }

        // A centred intercept has a prior of its own, which is not that of the coefficient reported.
        bool isCentred = Array.Exists(design.Priors, prior => prior.Centre != 0);
        int[] judged = [.. Enumerable.Range(0, names.Length).Skip(isCentred || collinear.Count > 0 ? 1 : 0)
            .Except(collinear.SelectMany(tie => tie.Of.Append(tie.Column)))];
        int[] wide = Array.FindAll(judged, j => Math.Sqrt(coefficients[j].Variance) > WideShare * design.Priors[j].Sd);
        int[] far = Array.FindAll(
            judged, j => Math.Abs(coefficients[j].Mean - design.Priors[j].Mean) > FarOut * design.Priors[j].Sd);
        int[] separating = design.Units.Observation?.Type is ObservationType.Label or ObservationType.Count
            ? Separating(design, factors, coefficients)
            : [];
        if (separating.Length > 0)
        {
            yield return $"The outcomes are separated by {Named(separating)}: the likelihood keeps rising as "
                + $"{(separating.Length == 1 ? "that coefficient grows" : "those coefficients grow")}, so the data "
                + "give only a direction and the prior sets the size. `PriorSd` chooses the prior."
                + (separating.All(j => coefficients[j].Mixture is not null) ? ""
                    : " The posterior is skewed, and its interval too wide towards 0; `Samples = 10000` mends that.");
        }
        else if (wide.Length > 0)
        {
            yield return $"The data say little about {Named(wide)}, so the prior matters there."
                + (design.Units.Observation?.Type == ObservationType.Label ? " Nearly separated classes do that." : "");
        }

        if (far.Length > 0 && separating.Length == 0)
        {
            yield return $"The prior pulls on {Named(far)}, which the data put far outside it. `PriorSd` can widen it.";
        }
    }

    /// <summary>
    /// The columns along which no row's likelihood ever falls: single ones, or all at the fitted means.
    /// </summary>
    private static int[] Separating(ColumnsTerm design, Factor[] factors, Prediction[] coefficients)
    {
        Block<double> columns = design.Rows.Numbers;
        int[] sides = Array.ConvertAll(factors, Side);
        bool Separates(double[] direction) =>
            Array.Exists(direction, value => value != 0) && (Agrees(direction, 1) || Agrees(direction, -1));
        bool Agrees(double[] direction, int sign) =>
            Enumerable.Range(0, sides.Length).All(i => direction[i] == 0 || Math.Sign(direction[i]) == sign * sides[i]);
        int[] all = [.. Enumerable.Range(0, columns.Columns)];
        int[] alone = Array.FindAll(all, j => Separates(columns.Column(j).ToArray()));
        var fitted = new double[sides.Length];
        Product.Apply(columns, Array.ConvertAll(coefficients, coefficient => coefficient.Mean), fitted);
        return alone.Length > 0 || !Separates(fitted) ? alone : all[(design.Survey.HasIntercept ? 1 : 0)..];
    }

    /// <summary>
    /// 1 if a factor rises for ever with x, as a label or a count of all trials does, −1 if it falls.
    /// </summary>
    private static int Side(Factor factor)
    {
        // Any other factor peaks at a logit or a log count that is nearer than these.
        const double Far = 45, Further = 50, Rounding = 1e-9;
        bool Rises(int side) => factor.LogMass(side * Far, 0) is var far
            && far > factor.LogMass(0, 0) && factor.LogMass(side * Further, 0) > far - Rounding;
        return Rises(1) ? 1 : Rises(-1) ? -1 : 0;
    }

    private static string Listed(string[] items, string separator = ", ") =>
        string.Join(separator, items.Take(MostNamed))
        + (items.Length > MostNamed ? $"{separator}and {items.Length - MostNamed} more" : "");
}
