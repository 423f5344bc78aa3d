using Wick.Numeric.Dense;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Geometry;

/// <summary>
/// A Gaussian's limits without those that repeat others. EP would count a repeated limit twice, so each variable that
/// is a multiple of another hands its limits to that one, and a variable without variance needs none.
/// </summary>
internal sealed class Limits
{
    public const int LargestExactGroup = Mass.Variables;

    /// <summary>1 − |correlation| below this is rounding.</summary>
    private const double Perfect = 1e-15;

    /// <summary>Perfectly correlated unit rows of F differ by less than this along any unit vector.</summary>
    private const double SameDirection = 1e-7;

    /// <summary>For each limit that was handed on, by variable and sign, the variable that it came from.</summary>
    private Dictionary<(int Variable, int Sign), int>? sources;

    /// <summary>Takes over the two arrays, whose lower limits are not above the upper ones.</summary>
    public Limits(BoxPrior prior, double[] lower, double[] upper)
    {
        (Prior, Lower, Upper) = (prior, lower, upper);
        var (order, keys) = ByDirection(prior);
        for (int k = 0, first = 0; k < order.Length && Contradiction is null; k++)
        {
            while (keys[first] < keys[k] - SameDirection)
            {
                first++;
            }

            int i = order[k];
            Contradiction = lower[i] == upper[i] ? $"P is zero: the limits of x[{i}] are equal."
                : IsLimited(i) ? Absorb(i, order.AsSpan(first..k))
                : null;
        }
    }

    private Limits(Limits other, BoxPrior centred, double scale)
    {
        (Prior, Contradiction, sources) = (centred, other.Contradiction, other.sources);
        (Lower, Upper) = (new double[centred.Size], new double[centred.Size]);
        for (int i = 0; i < centred.Size; i++)
        {
            Lower[i] = scale * (other.Lower[i] - other.Prior.Mean[i]);
            Upper[i] = scale * (other.Upper[i] - other.Prior.Mean[i]);
        }
    }

    public BoxPrior Prior { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>Why the box has no mass, if that is plain from the limits.</summary>
    public string? Contradiction { get; }

    public static Limits None(BoxPrior prior) => new(
        prior, Array.ConvertAll(prior.Mean, _ => double.NegativeInfinity),
        Array.ConvertAll(prior.Mean, _ => double.PositiveInfinity));

    public bool IsLimited(int i) => double.IsFinite(Lower[i]) || double.IsFinite(Upper[i]);

    /// <summary>The limits of a multiple of x − mean, for the same Gaussian about zero.</summary>
    public Limits Scaled(BoxPrior centred, double scale) => new(this, centred, scale);

    public Factor[] Factors()
    {
        var factors = new Factor[Prior.Size];
        for (int i = 0; i < factors.Length; i++)
        {
            factors[i] = new IntervalFactor(Lower[i], Upper[i]);
        }

        return factors;
    }

    public Face[] Faces()
    {
        var faces = new Face[2 * Prior.Size];
        int count = 0;
        for (int k = 0; k < faces.Length; k++)
        {
            int i = k / 2, sign = k % 2 == 0 ? -1 : 1;
            double distance = sign * ((sign > 0 ? Upper[i] : Lower[i]) - Prior.Mean[i]) / Math.Sqrt(Prior.Variance[i]);
            if (distance < double.PositiveInfinity)
            {
                faces[count++] = new Face(i, sign, distance);
            }
        }

        return faces[..count];
    }

    /// <summary>The same face as a limit of the variable that it was given for.</summary>
    public Face AsGiven(Face face) => sources is not null && sources.TryGetValue((face.Variable, face.Sign), out int i)
        ? face with { Variable = i, Sign = face.Sign * Math.Sign(Prior.Covariance(i, face.Variable)) }
        : face;

    /// <summary>The other limits, for the Gaussian given that it lies on a face.</summary>
    public Limits On(Face face)
    {
        int i = face.Variable;
        double[] lower = [.. Lower], upper = [.. Upper];
        (lower[i], upper[i]) = (double.NegativeInfinity, double.PositiveInfinity);
        return new Limits(Prior.Given(i, face.Sign > 0 ? Upper[i] : Lower[i]), lower, upper);
    }

    /// <summary>The log probability of the least probable variable's limits, which no box can exceed.</summary>
    public double LogBound()
    {
        double bound = 0;
        for (int i = 0; i < Prior.Size; i++)
        {
            if (IsLimited(i))
            {
                bound =
                    Math.Min(bound, new IntervalFactor(Lower[i], Upper[i]).LogMass(Prior.Mean[i], Prior.Variance[i]));
            }
        }

        return bound;
    }

    /// <summary>The limited variables in independent groups, or null if a group is too large for quadrature.</summary>
    public List<List<int>>? SmallGroups()
    {
        var groups = new List<List<int>>();
        var placed = new bool[Prior.Size];
        for (int first = 0; first < Prior.Size; first++)
        {
            if (placed[first] || !IsLimited(first))
            {
                continue;
            }

            List<int> group = [first];
            for (int k = 0; k < group.Count; k++)
            {
                for (int i = first + 1; i < Prior.Size; i++)
                {
                    if (!placed[i] && IsLimited(i) && Prior.Covariance(i, group[k]) != 0)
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

    /// <summary>
    /// The variables with rising keys, which multiples of each other share. Where all pairs are too many to compare,
    /// the key is a row's cosine with an arbitrary direction.
    /// </summary>
    private static (int[] Order, double[] Keys) ByDirection(BoxPrior prior)
    {
        var order = new int[prior.Size];
        var keys = new double[prior.Size];
        for (int i = 0; i < order.Length; i++)
        {
            order[i] = i;
        }

        if (!prior.IsFormed)
        {
            double[] direction = [.. Enumerable.Range(1, prior.Root.Columns).Select(k => Math.Sin(k * k))];
            Product.Apply(prior.Root, direction, keys);
            for (int i = 0; i < keys.Length; i++)
            {
                keys[i] =
                    prior.Variance[i] > 0 ? Math.Abs(keys[i]) / Math.Sqrt(prior.Variance[i] * direction.Length) : 0;
            }

            Array.Sort(keys, order);
        }

        return (order, keys);
    }

    /// <summary>Frees variable i if its limits can be dropped or handed on. Returns any contradiction.</summary>
    private string? Absorb(int i, ReadOnlySpan<int> earlier)
    {
        double variance = Prior.Variance[i], mean = Prior.Mean[i];
        if (variance == 0)
        {
            bool inside = Lower[i] < mean && mean < Upper[i];
            (Lower[i], Upper[i]) = (double.NegativeInfinity, double.PositiveInfinity);
            return inside ? null : $"P is zero: x[{i}] has no variance, and its mean is not inside its limits.";
        }

        foreach (int j in earlier)
        {
            double covariance = IsLimited(j) ? Prior.Covariance(j, i) : 0, slope = covariance / variance;
            if (slope * (covariance / Prior.Variance[j]) >= 1 - 2 * Perfect)
            {
                double a = Prior.Mean[j] + slope * (Lower[i] - mean), b = Prior.Mean[j] + slope * (Upper[i] - mean);
                sources ??= [];
                if (Math.Min(a, b) > Lower[j])
                {
                    (Lower[j], sources[(j, -1)]) = (Math.Min(a, b), i);
                }

                if (Math.Max(a, b) < Upper[j])
                {
                    (Upper[j], sources[(j, 1)]) = (Math.Max(a, b), i);
                }

                (Lower[i], Upper[i]) = (double.NegativeInfinity, double.PositiveInfinity);
                return Lower[j] < Upper[j] ? null
                    : $"P is zero: x[{j}] and x[{i}] are perfectly correlated, and their limits do not overlap.";
            }
        }

        return null;
    }
}
