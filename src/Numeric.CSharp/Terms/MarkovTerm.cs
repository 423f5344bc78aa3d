using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Gaussians.Markov;
using Wick.Numeric.Learning;
using Wick.Numeric.Processes;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Terms;

/// <summary>
/// A Matérn kernel on one input, in time linear in its knots. The weights are its d states at each knot, for a unit
/// amplitude, and each knot's are tied to the last's. A point between two knots is bridged from both.
/// </summary>
internal sealed class MarkovTerm : KernelTerm
{
    /// <summary>
    /// A tie's precision is about (lengthscale / gap)^(2d − 1), beside data of about 1. Rounding keeps four digits of
    /// those if it is at most this, so that is as long as a lengthscale may be.
    /// </summary>
    private const double TightestTie = 1e12;

    /// <summary>The relative step of the central differences of the design's and the ties' entries.</summary>
    private const double Step = 1e-5;

    /// <summary>A lengthscale that ends above this share of that limit was stopped by it.</summary>
    private const double NearLimit = 0.9;

    private readonly int states;
    private readonly double[] knots;

    /// <summary>Its knots are the inputs, less any that is nearer to the last than their span over a count.</summary>
    public MarkovTerm(CurveRows data, Kernel kernel, int count, LatentUnits units, Func<int, double> guess)
        : base(data, kernel, units, guess)
    {
        states =
            StatesOf(Given, Points.Columns) ?? throw new WickException($"{Name} is no Matérn process of one input.");
        double[] times = [.. Points.Column(0).ToArray().Distinct().Order()];
        double reach = Math.Pow(TightestTie, 1.0 / (2 * states - 1));
        double least = Math.Max((times[^1] - times[0]) / count, (Given.Hyperparameters[0].Value ?? 0) / reach);
        List<double> kept = [times[0]];
        foreach (double time in times.Skip(1).Where(time => time - kept[^1] >= least))
        {
            kept.Add(time);
        }

        knots = [.. kept];
        if (Given.Hyperparameters[0].Value is null && knots.Length > 1)
        {
            double longest = reach * knots.Skip(1).Zip(knots, (later, earlier) => later - earlier).Min();

            // The limit is one of rounding, so the prior stays that of a lengthscale without one.
            Unknown length = Unknowns[0] with { Start = Math.Min(Unknowns[0].Start, longest / 2), Upper = longest };
            Unknowns[0] = length with { Prior = Law.Parse(Law.DefaultFor(Unknowns[0]).Text, length) };
        }
    }

    public override int Width => states * knots.Length;

    protected override int Held => knots.Length;

    protected override bool IsChain => true;

    /// <summary>The number of states of one Matérn kernel on one input; null for any other.</summary>
    public static int? StatesOf(Kernel kernel, int inputs) =>
        inputs == 1 && Array.IndexOf(MarkovProcess.Kinds, kernel.Kind) is >= 0 and int place ? place + 1 : null;

    public override IEnumerable<string> Explain(double[] values, IReadOnlyList<Term> all) =>
        values.Length > 0 && values[0] > NearLimit * Unknowns[0].Upper
            ? [$"The lengthscale of {Name} is as long as its {Held} points allow. A smaller inducing lets it grow."]
            : base.Explain(values, all);

    /// <summary>The innovations L⁻¹ (s − A s′), for the states s′ before s, where Q = L Lᵀ.</summary>
    public override WeightPrior Ties(double[] values)
    {
        var link = new Link(ProcessAt(values));
        return new WeightPrior(SparseRows.Of(Width, Width, (weight, take) =>
        {
            var (knot, state) = Math.DivRem(weight, states);
            link.Over(GapBefore(knot));
            for (int j = knot > 0 ? 0 : states; j <= states + state; j++)
            {
                take((knot - 1) * states + j, link.Innovations[state, j]);
            }
        }), []);
    }

    /// <summary>The slopes of log Z in the entries of the design and of the ties G, along how those move.</summary>
    public override double[] Gradient(double[] values, TermPosterior q)
    {
        SparseRows design = At(Rows, values).Rows, ties = Ties(values).Rows;
        double[] byDesign = Each(design, q.SlopeOfEntry);

        // The log prior is Σ log Gⱼⱼ − |G z|² / 2.
        double[] byTies = Each(ties, (row, j) =>
        {
            double slope = row == j ? 1 / ties.ValuesOf(row)[^1] : 0;
            for (int k = 0; k < ties.Columns.Length(row); k++)
            {
                slope -= ties.ValuesOf(row)[k] * q.Product(ties.Columns[row][k], j);
            }

            return slope;
        });
        return [.. values.Select((value, k) =>
        {
            double[] Moved(double step) => [.. values.Select((own, j) => j == k ? own * (1 + step) : own)];
            double Along(double[] slopes, Func<double[], SparseRows> rows)
            {
                double[] change = rows(Moved(Step)).Values;
                Vectors.AddScaled(change, -1, rows(Moved(-Step)).Values);
                return Vectors.Dot(slopes, change) / (2 * Step * value);
            }

            return Along(byDesign, moved => At(Rows, moved).Rows) + Along(byTies, moved => Ties(moved).Rows);
        })];
    }

    /// <summary>
    /// From the knot before, f has the mean A₁ s′ and the variance Q₁. It then learns from the next knot's
    /// innovations, with which it has the covariance L⁻¹ A₂ Q₁.
    /// </summary>
    protected override Linear Function(Block<double> points, double[] values)
    {
        MaternTerm process = ProcessAt(values);
        double amplitude = Free.At(values).Hyperparameters[1].Value!.Value;
        var (before, after, across) = (new Link(process), new Link(process), new Link(process));
        double[] left = new double[points.Rows], pull = new double[states];
        return new Linear(SparseRows.Of(points.Rows, Width, (i, take) =>
        {
            double time = points[i, 0];
            int found = Array.BinarySearch(knots, time), next = ~found;
            if (found >= 0)
            {
                take(found * states, amplitude);
                return;
            }

            before.Move(next > 0 ? time - knots[next - 1] : double.PositiveInfinity);
            after.Move(next < knots.Length ? knots[next] - time : double.PositiveInfinity);
            across.Over(GapBefore(next));
            for (int a = 0; a < states; a++)
            {
                pull[a] = Vectors.Dot(after.Transition.AsSpan(a * states, states), before.Noise.AsSpan(0, states));
            }

            Triangular.Solve(across.Lower, pull);
            left[i] = amplitude * amplitude * Math.Max(before.Noise[0] - Vectors.Dot(pull, pull), 0);
            for (int j = next > 0 ? 0 : states; j < (next < knots.Length ? 2 : 1) * states; j++)
            {
                double entry = (j < states ? before.Transition[j] : 0)
                    + Vectors.Dot(pull, across.Innovations.Column(j));
                take((next - 1) * states + j, amplitude * entry);
            }
        }), null, left);
    }

    private static double[] Each(SparseRows rows, Func<int, int, double> ofEntry) =>
        [.. Enumerable.Range(0, rows.Count).SelectMany(
            row => Enumerable.Range(0, rows.Columns.Length(row)).Select(k => ofEntry(row, rows.Columns[row][k])))];

    private MaternTerm ProcessAt(double[] values) =>
        new(states, Math.Sqrt(2 * states - 1) / Free.At(values).Hyperparameters[0].Value!.Value, Amplitude: 1);

    private double GapBefore(int knot) =>
        knot > 0 && knot < knots.Length ? knots[knot] - knots[knot - 1] : double.PositiveInfinity;

    /// <summary>Room for what one gap does to the states. Even gaps are worked out once.</summary>
    private sealed class Link(MaternTerm process)
    {
        private double last = double.NaN;

        /// <summary>A, by rows.</summary>
        public double[] Transition { get; } = new double[process.Size * process.Size];

        /// <summary>Q, or after <see cref="Over"/> its root.</summary>
        public double[] Noise { get; } = new double[process.Size * process.Size];

        /// <summary>L⁻¹ [−A, I].</summary>
        public Block<double> Innovations { get; } = Block<double>.Create(process.Size, 2 * process.Size);

        public Block<double> Lower => new(Noise, 0, process.Size, process.Size, 1, process.Size);

        public void Move(double gap)
        {
            Array.Clear(Transition);
            process.Step(gap, Transition, Noise, process.Size);
        }

        public void Over(double gap)
        {
            if (gap == last)
            {
                return;
            }

            Move(last = gap);
            if (!Cholesky.TryFactor(Lower))
            {
                throw new WickException("A lengthscale is so long that a step's noise is lost to rounding.");
            }

            for (int j = 0, size = process.Size; j < 2 * size; j++)
            {
                for (int a = 0; a < size; a++)
                {
                    Innovations[a, j] = j < size ? -Transition[a * size + j] : j - size == a ? 1 : 0;
                }

                Triangular.Solve(Lower, Innovations.Column(j));
            }
        }
    }
}
