using Wick.Numeric.Dense;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Learning;

/// <summary>Parameters that are learned by name, with one value for all the factors that have them.</summary>
internal sealed class SharedParameters : Likelihood
{
    /// <summary>The noise starts at this share of the spread of y, which leaves most of it to be explained.</summary>
    private const double NoiseShare = 0.3;

    /// <summary>
    /// A value given on the edge of its range starts this far inside, as a share of the range up to 1.
    /// </summary>
    private const double Inset = 0.05;

    /// <summary>How far the log of the noise may fall: a calibration line has a millionth of its spread.</summary>
    private const double NoiseDepth = 20;

    private const int MostShared = 1024;

    private readonly string[] names;

    /// <summary>The sd of y, and that of its bulk.</summary>
    private (double All, double Bulk) spreads = (1, 1);

    /// <exception cref="WickException">No factor has a parameter of such a name that can be learned.</exception>
    public SharedParameters(Factor[] factors, IEnumerable<string> names, double[]? noiseScales = null)
        : base(factors, noiseScales)
    {
        this.names = [.. names.Distinct()];
        Unknowns = new Unknown[this.names.Length];
        for (int k = 0; k < Unknowns.Length; k++)
        {
            string name = this.names[k];
            Factor owner = Array.Find(factors, factor => factor.GetKind()?.IndexOf(name) >= 0) ?? throw Missing(name);
            FactorKind kind = owner.GetKind()!;
            double[] values = owner.ParameterValues();
            Unknowns[k] = UnknownOf(kind.Parameters[kind.IndexOf(name)], values[kind.IndexOf(name)]);
            if (NoiseStart(kind, values, name) / Math.Exp(noiseScales?.Average(Math.Log) ?? 0) is { } start)
            {
                bool allowed = start > Math.Max(0, Unknowns[k].Lower) && start < Unknowns[k].Upper;
                ScaleIndex = k;
                Unknown noise = Unknowns[k] with
                {
                    Start = start,
                    Depth = NoiseDepth,
                    Height = 2 * Math.Log(spreads.All / spreads.Bulk),
                };
                Unknowns[k] = !allowed ? Unknowns[k]
                    : noise is { Lower: 0, Upper: double.PositiveInfinity }
                        ? noise with { Prior = Law.LogUniform(noise) }
                    : noise;
            }
        }
    }

    public override Unknown[] Unknowns { get; }

    public override int ScaleIndex { get; } = -1;

    public override int ShapeIndex => ScaleIndex >= 0 ? -1
        : Array.FindIndex(Unknowns, unknown => unknown is { Lower: >= 0, Upper: double.PositiveInfinity });

    public override Factor[] At(double[] values)
    {
        // Rows that share a factor, as those of one count do, go on sharing one.
        var made = new Dictionary<Factor, Factor>(ReferenceEqualityComparer.Instance);
        return [.. Factors.Select((factor, i) =>
        {
            if (made.TryGetValue(factor, out Factor? same) || factor.GetKind() is not { } kind)
            {
                return same ?? factor;
            }

            double[] own = factor.ParameterValues();
            for (int k = 0; k < names.Length; k++)
            {
                if (kind.IndexOf(names[k]) is >= 0 and int index)
                {
                    own[index] = values[k] * (k == ScaleIndex ? NoiseScales?[i] ?? 1 : 1);
                }
            }

            return made.Count < MostShared && NoiseScales is null ? made[factor] = kind.Create(own) : kind.Create(own);
        })];
    }

    public override double[] Gradient(SiteProblem problem, FixedPoint point) =>
        [.. SiteGradients(problem, point, names).Select(
            (shares, k) => k == ScaleIndex && NoiseScales is { } own ? Vectors.Dot(shares, own) : Vectors.Sum(shares))];

    private static Unknown UnknownOf(KindParameter parameter, double value)
    {
        var (name, lower, upper) = (parameter.Name, parameter.Lower, parameter.Upper);
        if (!parameter.CanBeLearned || !double.IsFinite(value))
        {
            throw new WickException($"The parameter {name} cannot be learned: "
                + (parameter.CanBeLearned ? "it has no finite value to start from." : "it belongs to the data."));
        }

        double inset = Inset * Math.Min(upper - lower, 1);
        return double.IsInfinity(lower) && double.IsInfinity(upper)
            ? Unknown.Anywhere(name, value, Math.Max(1, Math.Abs(value)))
            : new Unknown(name, value <= lower ? lower + inset : value >= upper ? upper - inset : value, lower, upper);
    }

    /// <summary>
    /// Whether the factor keeps its shape when x is stretched and the parameter with it, to this power.
    /// </summary>
    private static bool Stretches(FactorKind kind, double[] values, int index, int power)
    {
        const double Tolerance = 1e-6;
        double Shape(double stretch)
        {
            double[] moved = [.. values];
            (moved[kind.IndexOf(ParameterRole.Observation)], moved[index]) = (0, Math.Pow(stretch, power));
            return kind.TryCreate(moved) is { } factor
                ? factor.LogMass(stretch, stretch * stretch) - factor.LogMass(0, stretch * stretch)
                : double.NaN;
        }

        try
        {
            return Math.Abs(Shape(1) - Shape(2)) < Tolerance;
        }
        catch (WickException)
        {
            return false;
        }
    }

    /// <summary>A start on the data's scale, if the parameter is the noise's width, variance or precision.</summary>
    private double? NoiseStart(FactorKind kind, double[] values, string name)
    {
        var observation = Observation.Of(kind, values);
        if (observation.Type == ObservationType.None && kind.IndexOf(ParameterRole.Scale) == kind.IndexOf(name))
        {
            // Without a y, as between two limits, only the factors themselves tell where x is.
            var zero = new double[Factors.Length];
            return NoiseShare * LatentScale.AboutPriorMean(Factors, zero).Centred(Factors, zero).Spread;
        }

        int power = !observation.IsNoise ? 0
            : observation.Scale == name ? 1
            : Array.Find([1, 2, -1, -2], power => Stretches(kind, values, kind.IndexOf(name), power));
        return power == 0 ? null : Math.Pow(NoiseShare * SpreadOfY(kind), power);
    }

    private double SpreadOfY(FactorKind kind)
    {
        int index = kind.IndexOf(ParameterRole.Observation);
        double[] y = [.. Factors.Where(factor => factor.GetKind() == kind).Select(f => f.ParameterValues()[index])];
        double mean = y.Average(), spread = Math.Sqrt(y.Average(value => (value - mean) * (value - mean)));
        spreads = spread > 0 ? (spread, Spread.OfBulk(y, mean, spread).Sd) : spreads;
        return spread > 0 ? spreads.Bulk : Math.Abs(mean);
    }

    private WickException Missing(string name)
    {
        if (Factors.Select(factor => factor.GetKind()).FirstOrDefault(kind => kind is not null) is not { } kind)
        {
            return new WickException($"The parameter {name} cannot be learned, since the factors do not describe "
                + "themselves. Make them from a factor file, or generate their class again.");
        }

        string[] known = [.. kind.Parameters.Where(entry => entry.CanBeLearned).Select(entry => entry.Name)];
        return new WickException($"The factor {kind.Name} has no parameter '{name}' to learn. "
            + (known.Length == 0 ? "It has none." : $"It has: {string.Join(", ", known)}."));
    }
}
