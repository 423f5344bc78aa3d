using Wick.Numeric.Dense;

namespace Wick.Numeric.Terms;

/// <summary>Says which coefficients the data cannot determine, and why.</summary>
internal static class CoefficientNotes
{
    /// <summary>A posterior with more than this share of its prior's sd owes a tenth of its precision to it.</summary>
    private const double WideShare = 0.3;

    /// <summary>A mean this many of its prior's sds away is in conflict with the prior.</summary>
    private const double FarOut = 3;

    private const int MostNamed = 40;

    public static IEnumerable<string> Of(ColumnsTerm design, Factor[] factors, Prediction[] coefficients)
    {
        string[] names = design.Names;
        string Named(IEnumerable<int> columns) => Listed([.. columns.Select(j => names[j])]);

        // Columns that are only nearly collinear have had their priors widened, and are determined.
        var collinear = design.Survey.Collinear.FindAll(tie => !(design.Widenings?[tie.Column] > 1));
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
                + "give only a direction and the prior sets the size. `PriorSd` chooses the prior.";
        }

        wide = [.. wide.Except(separating)];
        if (wide.Length > 0)
        {
            yield return $"The data say little about {Named(wide)}, so the prior matters there."
                + (design.Units.Observation?.Type == ObservationType.Label ? " Nearly separated classes do that." : "");
        }

        if (far.Length > 0 && separating.Length == 0)
        {
            yield return $"The prior pulls on {Named(far)}, which the data put far outside it. `PriorSd` can widen it.";
        }
    }

    /// <summary>The single columns along which no row's likelihood ever falls.</summary>
    public static int[] SeparatingAlone(ColumnsTerm design, Factor[] factors) =>
        design.Units.Observation?.Type is ObservationType.Label or ObservationType.Count && Sides(factors) is var sides
            ? [.. Enumerable.Range(0, design.Names.Length).Where(j => Separates(design.Rows.Numbers.Column(j), sides))]
            : [];

    /// <summary>Those columns, or else all of them if the fitted means separate the rows.</summary>
    private static int[] Separating(ColumnsTerm design, Factor[] factors, Prediction[] coefficients)
    {
        var fitted = new double[factors.Length];
        Product.Apply(design.Rows.Numbers, Array.ConvertAll(coefficients, coefficient => coefficient.Mean), fitted);
        return SeparatingAlone(design, factors) is var alone && (alone.Length > 0 || !Separates(fitted, Sides(factors)))
            ? alone
            : [.. Enumerable.Range(0, coefficients.Length).Skip(design.Survey.HasIntercept ? 1 : 0)];
    }

    private static bool Separates(ReadOnlySpan<double> direction, Func<int, int> side)
    {
        int agreed = 0;
        for (int i = 0; i < direction.Length; i++)
        {
            int sign = direction[i] == 0 ? agreed : Math.Sign(direction[i]) * side(i);
            if (direction[i] != 0 && (sign == 0 || sign == -agreed))
            {
                return false;
            }

            agreed = sign;
        }

        return agreed != 0;
    }

    private static Func<int, int> Sides(Factor[] factors)
    {
        var known = new int?[factors.Length];
        return i => known[i] ??= Side(factors[i]);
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
