using Wick.Numeric.Models;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes;

/// <summary>
/// A box's limits without those that repeat others. EP would count a repeated limit twice, so each variable that is a
/// multiple of an earlier one hands its limits to that one, and a variable without variance needs none.
/// </summary>
internal sealed class Limits
{
    public const int LargestExactGroup = Mass.Variables;

    /// <summary>1 − |correlation| below this is rounding.</summary>
    private const double Perfect = 1e-15;

    private readonly Prior prior;
    private readonly double[] lower;
    private readonly double[] upper;

    public Limits(Prior prior, double[] lower, double[] upper)
    {
        (this.prior, this.lower, this.upper) = (prior, lower, upper);
        for (int i = 0; i < prior.Size; i++)
        {
            if (lower[i] > upper[i])
            {
                throw WickException.From($"lower[{i}] is {lower[i]}, which is above upper[{i}], {upper[i]}.");
            }
        }

        for (int i = 0; i < prior.Size && Contradiction is null; i++)
        {
            Contradiction = lower[i] == upper[i] ? $"P is zero: the limits of x[{i}] are equal." : Absorb(i);
        }
    }

    /// <summary>Why the box has no mass, if that is plain from the limits.</summary>
    public string? Contradiction { get; }

    public Factor[] Factors()
    {
        var factors = new Factor[prior.Size];
        for (int i = 0; i < factors.Length; i++)
        {
            factors[i] = new IntervalFactor(lower[i], upper[i]);
        }

        return factors;
    }

    /// <summary>The limited variables in independent groups, or null if a group is too large for quadrature.</summary>
    public List<List<int>>? SmallGroups()
    {
        var groups = new List<List<int>>();
        var placed = new bool[prior.Size];
        for (int first = 0; first < prior.Size; first++)
        {
            if (placed[first] || !IsLimited(first))
            {
                continue;
            }

            List<int> group = [first];
            for (int k = 0; k < group.Count; k++)
            {
                for (int i = first + 1; i < prior.Size; i++)
                {
                    if (!placed[i] && IsLimited(i) && prior.Covariance[i, group[k]] != 0)
                    {
                        if (group.Count == LargestExactGroup)
                        {
                            return null;
                        }

                        placed[i] = true;
                        group.Add(i);
                    }
                }
            }

            groups.Add(group);
        }

        return groups;
    }

    private bool IsLimited(int i) => double.IsFinite(lower[i]) || double.IsFinite(upper[i]);

    /// <summary>Frees variable i if its limits can be dropped or handed on. Returns the contradiction, if it meets one.</summary>
    private string? Absorb(int i)
    {
        double variance = prior.Covariance[i, i], mean = prior.Mean[i];
        if (variance == 0)
        {
            bool inside = lower[i] < mean && mean < upper[i];
            (lower[i], upper[i]) = (double.NegativeInfinity, double.PositiveInfinity);
            return inside ? null : $"P is zero: x[{i}] has no variance, and its mean is not inside its limits.";
        }

        for (int j = 0; j < i; j++)
        {
            double covariance = prior.Covariance[j, i];
            if (IsLimited(j) && covariance / variance * (covariance / prior.Covariance[j, j]) >= 1 - 2 * Perfect)
            {
                double slope = covariance / variance;
                double a = prior.Mean[j] + slope * (lower[i] - mean), b = prior.Mean[j] + slope * (upper[i] - mean);
                (lower[j], upper[j]) = (Math.Max(lower[j], Math.Min(a, b)), Math.Min(upper[j], Math.Max(a, b)));
                (lower[i], upper[i]) = (double.NegativeInfinity, double.PositiveInfinity);
                return lower[j] < upper[j] ? null
                    : $"P is zero: x[{j}] and x[{i}] are perfectly correlated, and their limits do not overlap.";
            }
        }

        return null;
    }
}
