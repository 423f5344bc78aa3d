using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Models;

namespace Wick.Numeric.Regression;

/// <summary>A checked copy of a caller's <see cref="RegressionRows"/>.</summary>
internal sealed record Predictors(Block<double> Columns, string[] Names, RandomEffect[] Effects, double[] Offset)
{
    public int Count => Columns.Rows;

    /// <summary>The rows as the terms see them: the columns, and then each random effect.</summary>
    public ModelRows ByTerm => new(
        [
            new TermRows(Columns),
            .. Effects.Select(effect => new TermRows(
                new Block<double>([.. effect.Slopes ?? Enumerable.Repeat(1.0, Count)], 0, Count, 1, 1, Count),
                [.. effect.Levels])),
        ],
        Offset);

    /// <summary>Checks the rows that a model is fitted to, or further rows against those.</summary>
    public static Predictors From(RegressionRows rows, Predictors? fitted = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Block<double> columns = Inputs.Matrix(rows.Columns, "columns");
        int count = columns.Rows;
        if (fitted is null && (count == 0 || columns.Columns + rows.RandomEffects.Count == 0))
        {
            throw new WickException(
                count == 0 ? "The regression has no rows." : "The regression has no column and no random effect.");
        }

        if (fitted is not null
            && (columns.Columns, rows.RandomEffects.Count) != (fitted.Columns.Columns, fitted.Effects.Length))
        {
            throw new WickException($"The rows have {columns.Columns} columns and {rows.RandomEffects.Count} random "
                + $"effects, but the model has {fitted.Columns.Columns} and {fitted.Effects.Length}.");
        }

        string[] names = [.. rows.Names ?? Enumerable.Range(0, columns.Columns).Select(j => $"column {j}")];
        return names.Length != columns.Columns
            ? throw new WickException($"There are {names.Length} names for {columns.Columns} columns.")
            : new Predictors(
                columns, names, [.. rows.RandomEffects.Select((effect, g) => Check(effect, count, fitted?.Effects[g]))],
                Inputs.Vector(rows.Offset, count, "offset"));
    }

    private static RandomEffect Check(RandomEffect effect, int rows, RandomEffect? fitted)
    {
        ArgumentNullException.ThrowIfNull(effect);
        int[] levels = [.. effect.Levels];
        int least = fitted is null ? 0 : -1, count = (fitted ?? effect).LevelCount;
        int bad = Array.FindIndex(levels, level => level < least || level >= count);
        string? fault = levels.Length != rows ? $"has levels for {levels.Length} rows, but there are {rows}"
            : bad >= 0 ? $"has the level {levels[bad]} in row {bad}, but they run from {least} to {count - 1}"
            : effect.Sd is not (null or (>= 0 and < double.PositiveInfinity)) ? "needs a finite sd of zero or more"
            : fitted is not null && (fitted.Slopes is null) != (effect.Slopes is null)
                ? $"was fitted as {(fitted.Slopes is null ? "an intercept" : "a slope")}"
            : null;
        return fault is not null
            ? throw new WickException($"The random effect {effect.Name} {fault}.")
            : effect with
            {
                Levels = levels,
                Slopes = effect.Slopes is null ? null : Inputs.Vector(effect.Slopes, rows, $"slopes of {effect.Name}"),
            };
    }
}
