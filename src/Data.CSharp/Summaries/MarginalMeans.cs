using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Fitting;
using Wick.Data.Terms;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Fitting;
using Wick.Numeric.Sparse;

namespace Wick.Data.Summaries;

/// <summary>
/// Means on emmeans' reference grid: other levels count equally, numbers are at their means, and random effects are 0.
/// </summary>
internal static class MarginalMeans
{
    /// <summary>The differences grow as the square of this.</summary>
    private const int MostMeans = 100;

    public static (Estimate[] Means, Estimate[] Contrasts) Of(
        Fit fit, Link link, string asked, int seed, CancellationToken token)
    {
        var (names, rows) = Grid(fit, asked);
        (int First, int Second)[] pairs = Differences.Pairs(names.Length);
        var weights = SparseRows.Of(names.Length + pairs.Length, names.Length, (k, take) =>
        {
            take(k < names.Length ? k : pairs[k - names.Length].First, 1);
            if (k >= names.Length)
            {
                take(pairs[k - names.Length].Second, -1);
            }
        });
        var means = new Quantities([], fit.Setup.RowsOf(rows));
        Prediction[] all = Joint.Margins(fit.Latent, means with { Weights = weights }, token);
        double tail = Differences.Tail(fit.Latent, means, fit.Level, seed, token);
        return (
            [.. names.Select((name, k) => new Estimate(name, all[k], fit.Level))
                .Select(mean => mean with { Response = mean.Interval.Through(link.Mean) })],
            [.. pairs.Zip(all[names.Length..], (pair, own) => link.WithRatio(
                new Estimate($"{names[pair.First]} - {names[pair.Second]}", own, fit.Level)
                {
                    Simultaneous = new Limits(own.Mean, own.Quantile(tail), own.Quantile(1 - tail)),
                }))]);
    }

    /// <summary>A row for each mean, with the first feature's levels running fastest.</summary>
    private static (string[] Names, FeatureRows Rows) Grid(Fit fit, string asked)
    {
        CodedFeature[] features = fit.Data.Features;
        int[] places = [.. asked.Split(':', StringSplitOptions.TrimEntries).Select(name => Find(features, name))
            .Distinct()];
        (string Name, double Value)[][] levels = Array.ConvertAll(places, place => LevelsOf(features[place]));
        double size = levels.Aggregate(1.0, (product, own) => product * own.Length);
        int count = size <= MostMeans ? (int)size : throw new WickException(
            $"`Means = {asked}` asks for {Prose.Number(size)} means, but takes up to {MostMeans}.");
        (string Name, double Value) LevelAt(int k, int row) =>
            levels[k][row / levels[..k].Aggregate(1, (product, own) => product * own.Length) % levels[k].Length];

        // A column is a product of features, so its mean over a full grid is the product of their means. A missing
        // level stands for each level by its share, and here the shares are equal.
        CodedFeature Column(CodedFeature feature, int place) =>
            Array.IndexOf(places, place) is >= 0 and int k
                ? feature with { Values = [.. Enumerable.Range(0, count).Select(row => LevelAt(k, row).Value)] }
            : feature.Code is { Kind: ColumnKind.Levels } code ? new(
                code with { Means = [.. code.Means.Select(_ => 1.0 / code.Levels.Count)] },
                [.. Enumerable.Repeat(double.NaN, count)])
            : feature with { Values = [.. Enumerable.Repeat(Centre(fit, place), count)] };
        return (
            [.. Enumerable.Range(0, count).Select(
                row => string.Join(' ', places.Select((_, k) => LevelAt(k, row).Name)))],
            new FeatureRows([.. features.Select(Column)], count, (_, _) => "the grid of means")
            {
                IsPopulation = true,
            });
    }

    private static double Centre(Fit fit, int place) => fit.Setup.Design.Centres?.ElementAtOrDefault(place)
        ?? ReferencePoint.Of(fit.Data.Features[place].Values, fit.Data.Features[place].Code.Means[0]);

    private static int Find(CodedFeature[] features, string name)
    {
        int[] usable = [.. Enumerable.Range(0, features.Length)
            .Where(k => !features[k].Code.IsGroup && LevelsOf(features[k]).Length > 1)];
        string[] names = Array.ConvertAll(usable, k => features[k].Code.Name);
        int found = Array.FindIndex(names, own => own == name || own == $"factor({name})");
        return found >= 0 ? usable[found] : throw new WickException(
            $"`Means` needs a fixed term with levels, which {Prose.Quoted(name)} is not. "
            + (Array.Exists(features, feature => feature.Code is { IsGroup: false } code && code.Name == name)
                ? $"To take its numbers as levels, fit with `Categorical = {name}`."
                : names.Length == 0 ? "The formula has none."
                : $"The formula has {Prose.List(names.Select(Prose.Quoted))}."));
    }

    /// <summary>As in emmeans, a number with two values has levels too.</summary>
    private static (string Name, double Value)[] LevelsOf(CodedFeature feature) =>
        feature.Code.Kind == ColumnKind.Levels ? [.. feature.Code.Levels.Select((level, k) => (level, (double)k))]
        : [.. ReferencePoint.TwoValues(feature.Values).Select(x => (feature.Code.Name + NumberText.Exact(x), x))];
}
