using Wick.Data.Fitting;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Fitting;

namespace Wick.Data.Summaries;

/// <summary>Joint draws of the coefficients, the hyperparameters, the random effects and some predictions.</summary>
internal static class NamedDraws
{
    public static OrderedDictionary<string, IReadOnlyList<double>> Of(
        Fit fit, ModelRows? rows, int[] places, int count, int seed, CancellationToken token)
    {
        List<(string Name, int Place)> effects = [.. fit.Coefficients.Select((own, k) => (own.Name, k))];
        List<int> terms = fit.Process is null ? [0] : [];
        int first = effects.Count;
        foreach (var (t, code) in fit.Setup.Design.Terms.Index().Where(entry => entry.Item.IsRandom))
        {
            var found = new Dictionary<Coefficient, int>(ReferenceEqualityComparer.Instance);
            Coefficient Note(string name, int place)
            {
                var effect = new Coefficient(name, default, fit.Level);
                found[effect] = first + place;
                return effect;
            }

            effects.AddRange(code.Report(fit.Setup.Source, fit.Setup.Terms[t], fit.Latent.ValuesOf(t), Note)
                .SelectMany(group => group.Levels, (group, level) => ($"{group.Name}[{level.Name}]", found[level])));
            terms.Add(t);
            first += fit.Latent.Effects[t].Length;
        }

        effects.AddRange(places.Select((row, k) => ($"prediction[{row}]", first + k)));
        InputLimits.CheckCells((double)count * Math.Max(1, first + places.Length), "The table of draws");
        var (draws, hyperparameters) = effects.Count > 0
            ? Joint.Draw(fit.Latent, new Quantities([.. terms], rows), count, seed, token)
            : throw new WickException("The `Draws` of a process are at the rows to predict, so give some.");

        var named = effects.Select(effect => (effect.Name, draws[effect.Place])).ToList();
        named.InsertRange(
            fit.Coefficients.Count,
            (fit.Result.Posterior?.Hyperparameters ?? []).Select(own => own.Name).Zip(hyperparameters));
        OrderedDictionary<string, IReadOnlyList<double>> all = [];
        foreach (var (name, values) in named)
        {
            // A column may be called scale, as a factor's parameter is.
            string own = name;
            for (int k = 2; !all.TryAdd(own, values.AsReadOnly()); k++)
            {
                own = $"{name} ({k})";
            }
        }

        return all;
    }
}
