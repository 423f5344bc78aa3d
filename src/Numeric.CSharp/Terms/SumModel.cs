using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Gaussians.Projected;
using Wick.Numeric.Inference;
using Wick.Numeric.Learning;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Terms;

/// <summary>The model of some terms that have columns, which stand side by side in one design.</summary>
internal sealed class SumModel : LatentModel
{
    /// <summary>From this many entries in a row on, matrix products beat sparse rows.</summary>
    private const int ManyColumns = 32;

    /// <summary>The scale of an sd's prior in logits or logs.</summary>
    private const double UnitsOfLink = 2.5;

    private readonly DesignTerm[] terms;

    /// <summary>Each term in the training rows, if it has no unknown to change it.</summary>
    private readonly Linear?[] constant;
    private readonly int[] firstWeights;
    private readonly Projection? projection;
    private readonly double[] origin;

    public SumModel(Term[] all, Training training)
        : base(all, training)
    {
        terms = Array.ConvertAll(
            all, term => term as DesignTerm ?? throw new WickException("A process term must stand alone."));
        Unknowns = [.. terms.SelectMany(term => term.Unknowns.Zip(
            term.OtherStart(all), (unknown, other) => WithPrior(unknown, other, term.Units))), .. Likelihood.Unknowns];
        Linear[] parts = [.. terms.Select((term, t) => term.At(term.Rows, ValuesOf(t, Start)))];
        constant = [.. parts.Select((part, t) => terms[t].Unknowns.Length == 0 ? part : null)];
        firstWeights = [.. parts.Select((_, t) => parts[..t].Sum(part => part.Rows.Width))];

        (var design, origin!, _) = Join(parts, training.Offset);
        bool isDense = constant is [not null]
            && design.Values.Length >= (double)design.Count * Math.Max(ManyColumns, design.Width / 4);
        int[] ranks = [.. parts.SelectMany((part, t) => Enumerable.Repeat(terms[t].Rank, part.Rows.Width))];
        projection = isDense ? null : new Projection(design, ranks, Ties(Start, design.Width));
        PriorAt(Start, CancellationToken.None).Part.RequireMemory(new InferenceOptions());
    }

    public override IReadOnlyList<Unknown> Unknowns { get; }

    /// <summary>
    /// Each row as if it were alone, and a unit from its prior mean. From the weak prior itself, EP would take many
    /// sweeps to narrow, and the tilts of so wide a cavity are slow.
    /// </summary>
    public override WarmStart FirstSites
    {
        get
        {
            Factor[] factors = Likelihood.At(FactorValues(Start));
            var (unit, centre) = (terms[0].Units.Unit, terms[0].Units.Centre - terms[0].Units.OfAll.Mean);
            var (scale, sites) = (new LatentScale(centre, unit), new Sites(origin.Length));
            if (Training.Second is { Link: var link, Start: var z })
            {
                factors = Array.ConvertAll(factors, factor => factor.With(link.Parameter.Name, link.Value(z)));
                for (int i = factors.Length; i < 2 * factors.Length; i++)
                {
                    (sites.Precision[i], sites.Shift[i]) = (1, z - origin[i]);
                }
            }

            int rows = factors.Length;
            Workers.ForRanges(rows, Iterate.SitesInTask, Iterate.TiltOperations * rows, (from, to) =>
            {
                for (int i = from; i < to; i++)
                {
                    var (offset, variance) = scale.Tilt(factors[i], origin[i]);
                    if (variance > 0 && 1 / variance - 1 / (unit * unit) is > 0 and var precision)
                    {
                        double power = Training.Powers?[i] ?? 1;
                        sites.Precision[i] = power * precision;
                        sites.Shift[i] = power * (offset / variance - centre / (unit * unit));
                    }
                }
            });
            return new WarmStart(sites, origin);
        }
    }

    public override int NoisePlace =>
        Likelihood.ScaleIndex < 0 ? -1 : Unknowns.Count - Likelihood.Unknowns.Length + Likelihood.ScaleIndex;

    /// <summary>The first term's coefficients, each over its prior sd and about its prior mean.</summary>
    public static IEnumerable<Batch> StandardizedCoefficients(LatentPrior prior) => ((Sum)prior).Standardized();

    /// <summary>The same model with other fixed columns.</summary>
    public SumModel With(ColumnsTerm columns) => new([columns, .. terms[1..]], Training);

    public override LatentModel? Revised(
        Learned learned, InferenceOptions options, CancellationToken cancellationToken) =>
        terms[0] is ColumnsTerm { MayWiden: true } columns
            && new Widening(this, columns, learned, options, cancellationToken).Find() is { } factors
            ? With(columns.Widened(factors))
            : null;

    /// <summary>The terms' other start, and one on the scale of the wild rows if there are any.</summary>
    public override IEnumerable<IEnumerable<double[]>> Alternatives(Func<double[]> best)
    {
        double wild = terms[0].Units.OfAll.Sd / terms[0].Units.Unit;
        double[][] starts =
        [
            [.. terms.SelectMany(term => term.OtherStart(terms)), .. FactorValues(Start)],
            [.. Unknowns.Select((own, k) => own.Start * (own.MayVanish || k == NoisePlace ? wild : 1))],
        ];
        return starts.Where(start => !start.SequenceEqual(Start)).Select(IEnumerable<double[]> (start) => [start])
            .Concat(terms.SelectMany((term, t) => term.Alternatives(() => ValuesOf(t, best()))
                .Select(group => group.Select(own => With(best(), t, own)))));
    }

    public override double LogPriorOfCorrelations(double[] values) =>
        terms.Select((term, t) => term.LogPriorOfCorrelations(ValuesOf(t, values))).Sum();

    public override double[] Reported(double[] values) =>
        [.. terms.SelectMany((term, t) => term.Reported(ValuesOf(t, values))), .. FactorValues(base.Reported(values))];

    public override Sampler? SamplerOf(Solution solution, CancellationToken cancellationToken) =>
        Training.Second is not null ? null
        : BlockSampler.TryCreate(solution) ?? base.SamplerOf(solution, cancellationToken);

    public override double[] ValuesOf(int term, double[] values) =>
        values.AsSpan(terms[..term].Sum(earlier => earlier.Unknowns.Length), terms[term].Unknowns.Length).ToArray();

    public override LatentPrior PriorAt(double[] values, CancellationToken cancellationToken) => new Sum(this, values);

    public override Solution Solve(
        SiteProblem problem, InferenceOptions options, Sites? start, CancellationToken cancellationToken) =>
        problem.Link is not null
            ? PairSolver.Solve(problem, options, start, cancellationToken)
            : ProjectedSolver.Solve(problem, options, start, cancellationToken);

    public override Trial At(double[] values, CancellationToken cancellationToken)
    {
        SiteProblem problem = ProblemOf(PriorAt(values, cancellationToken), values);
        T[] OfTerms<T>(FixedPoint point, Func<DesignTerm, double[], TermPosterior, T> ask) =>
            [.. terms.Select((term, t) => ask(
                term, ValuesOf(t, values), new TermPosterior(point, firstWeights[t], Training.Second?.SharesOf(t))))];

        // In the log of the noise's scale the information is about 2 Σ (1 − τσ²)².
        double[]? Information(FixedPoint point) =>
            OfTerms(point, (term, own, q) => term.Information(own, q)) is var parts && parts.Contains(null) ? null :
            [
                .. parts.SelectMany(part => part!),
                .. FactorValues(values).Select(scale => 2 * Enumerable.Range(0, point.Size)
                    .Sum(i => problem.Power(i) - 1 + Math.Pow(point.Posterior.State.Retained(i), 2)) / (scale * scale)),
            ];
        return new Trial(problem, point =>
        [
            .. OfTerms(point, (term, own, q) => term.Gradient(own, q)).SelectMany(part => part),
            .. Likelihood.Gradient(problem, point),
        ])
        {
            Information = Likelihood.Unknowns is []
                || (Likelihood is { Unknowns: [_], ScaleIndex: 0 } && problem.Link is null)
                ? Information
                : null,
        };
    }

    /// <summary>Each term in turn finds its own, with the terms before it at their best.</summary>
    public override IEnumerable<double[]> Starts(Func<double[], double> evidence)
    {
        double[] first = Start;
        List<(int Term, double[] Own)> others = [];
        foreach (var (t, term) in terms.Index())
        {
            double[][] found = [.. term.Starts(own => evidence(With(first, t, own)))];
            first = found is [var best, ..] ? With(first, t, best) : first;
            others.AddRange(found.Skip(1).Select(own => (t, own)));
        }

        return [first, .. others.Select(other => With(first, other.Term, other.Own))];
    }

    public override string? Explain(double[] values, Func<double[], double> gain) => string.Join(
        ' ',
        terms.SelectMany((term, t) => term.Explain(ValuesOf(t, values), terms))
            .Append(Likelihood.Explain(FactorValues(values))).OfType<string>()) is { Length: > 0 } note ? note : null;

    public override IEnumerable<string> Notes(Factor[] factors, Func<Prediction[][]> effects) =>
        terms.Take(Training.Second?.FirstTerm ?? terms.Length)
            .SelectMany((term, t) => term.Notes(factors[..Training.Factors.Length], () => effects()[t]));

    private Linear Join(Linear[] parts, double[]? offset) =>
        Training.Second?.Stack(parts, offset) ?? Linear.Sum(parts, offset);

    /// <summary>The terms' ties, among all the weights; null if there are none.</summary>
    private WeightPrior? Ties(double[] values, int width) => terms
        .Select((term, t) => term.Ties(ValuesOf(t, values)) is { } own
            ? own.Rearranged([.. Enumerable.Range(firstWeights[t], own.Rows.Width)], width)
            : null)
        .Aggregate((earlier, own) => earlier is null || own is null
            ? earlier ?? own
            : new WeightPrior(earlier.Rows.Above(own.Rows), [.. earlier.ZeroSums, .. own.ZeroSums]));

    /// <summary>The values of all unknowns, with one term's own replaced.</summary>
    private double[] With(double[] values, int term, double[] own)
    {
        double[] changed = [.. values];
        own.CopyTo(changed, terms[..term].Sum(earlier => earlier.Unknowns.Length));
        return changed;
    }

    /// <summary>An sd's prior has room for either of its starts.</summary>
    private static Unknown WithPrior(Unknown unknown, double otherStart, LatentUnits units)
    {
        double unit = Math.Max(unknown.Start, otherStart) / Unknown.StartingShare;
        return unknown is not { MayVanish: true, Prior: null } ? unknown : unknown with
        {
            Prior = units.Observation is { IsNoise: true }
                ? Law.Exponential(unknown, unit * units.OfAll.Sd / units.Unit)
                : Law.HalfT(unknown, unit * UnitsOfLink),
        };
    }

    private sealed class Sum : LatentPrior
    {
        private readonly SumModel model;
        private readonly double[] values;
        private readonly int width;

        public Sum(SumModel model, double[] values)
        {
            (this.model, this.values) = (model, values);
            Linear[] parts = Parts();
            var notes = model.terms.Select((term, t) => term.Shortfall(model.ValuesOf(t, values), parts[t]));
            Note = string.Join(' ', notes.OfType<string>()) is { Length: > 0 } note ? note : null;
            var design = model.Join(parts, null).Rows;
            width = design.Width;
            Part = model.projection is { } projection
                ? new ProjectedPrior(projection, design.Values, model.origin, model.Ties(values, width))
                : new LowRankPrior(design.ToBlock(), model.origin);
        }

        public override GaussianPart Part { get; }

        public override IEnumerable<Batch> At(ModelRows rows, bool holdsDraws) => Batches(In(rows));

        public override IEnumerable<Batch> EffectsOf(int term) => Batches(Effects(term));

        public override Batch Together(Quantities asked)
        {
            Linear all = asked.Terms.Select(Effects).Concat(asked.Rows is null ? [] : [In(asked.Rows)])
                .Aggregate((earlier, next) => earlier.Above(next));
            all = asked.Weights is null ? all : all.Combined(asked.Weights);
            return all.Batches(all.Rows.Count, () => model.Join(Parts(), null).Rows.ToBlock()).Single();
        }

        public IEnumerable<Batch> Standardized() =>
            Batches(((ColumnsTerm)model.terms[0]).Standardized().Within(width, 0));

        private Linear Effects(int term) =>
            model.terms[term].Effects(model.ValuesOf(term, values)).Within(width, model.firstWeights[term]);

        private Linear In(ModelRows rows)
        {
            int[] firsts = [.. model.firstWeights, width];
            return model.Join(
                [.. model.terms.Select((term, t) => rows.Terms[t].IsZero
                    ? new Linear(SparseRows.Of(rows.Terms[t].Count, firsts[t + 1] - firsts[t], (_, _) => { }))
                    : term.At(rows.Terms[t], model.ValuesOf(t, values)))],
                rows.Offset);
        }

        private IEnumerable<Batch> Batches(Linear quantities) =>
            quantities.Batches(Part.Size, () => model.Join(Parts(), null).Rows.ToBlock());

        private Linear[] Parts() =>
            [.. model.terms.Select((term, t) => model.constant[t] ?? term.At(term.Rows, model.ValuesOf(t, values)))];
    }
}
