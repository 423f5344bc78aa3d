using Wick.Data.Assembly;
using Wick.Data.Cells;
using Wick.Data.Formulas;

namespace Wick.Data.Regression;

/// <summary>A feature's value, or else the indicator of one of its levels.</summary>
/// <param name="Feature">Its place among the features.</param>
/// <param name="Level">The level's place; null for a number.</param>
internal sealed record ColumnPart(int Feature, int? Level = null);

/// <summary>A column of a design: the product of its parts, which is 1 if there are none.</summary>
internal sealed record ColumnCode(string Name, IReadOnlyList<ColumnPart> Parts);

/// <summary>A random effect.</summary>
/// <param name="Name">The group's name, after that of the column and '|' if it is a slope.</param>
/// <param name="Group">The features whose levels, taken together, are its levels.</param>
/// <param name="Column">What it is multiplied by.</param>
internal sealed record EffectCode(string Name, IReadOnlyList<int> Group, ColumnCode Column);

/// <summary>A feature, or its log, that is added as it is.</summary>
internal sealed record OffsetCode(int Feature, bool IsLog);

/// <summary>How coded features become a regression's design. It is plain data, and holds no rows.</summary>
internal sealed record DesignCode
{
    public const string Intercept = "(Intercept)";

    /// <summary>The shared weights are a dense matrix, and the design has an entry for each in every row.</summary>
    private const int MostColumns = 5000;

    /// <summary>The formula, with any '.' written out.</summary>
    public required string Formula { get; init; }

    public required IReadOnlyList<ColumnCode> Columns { get; init; }

    public required IReadOnlyList<EffectCode> Effects { get; init; }

    public required IReadOnlyList<OffsetCode> Offsets { get; init; }

    /// <summary>Codes a formula whose features are its variables, and then its groups.</summary>
    public static DesignCode Of(Formula formula, IReadOnlyList<FeatureCode> features)
    {
        Column[] variables = formula.Variables, groups = formula.Groups;
        int[][] Places(TermSum sum) =>
            Array.ConvertAll(sum.Terms, term => Array.ConvertAll(term, column => Array.IndexOf(variables, column)));
        List<EffectCode> effects = [];
        foreach (var (sum, columns) in formula.Random)
        {
            int[] group = Array.ConvertAll(columns, column => variables.Length + Array.IndexOf(groups, column));
            string name = string.Join(':', group.Select(place => features[place].Name));
            effects.AddRange(Expand(Places(sum), sum.HasIntercept, features).Select(
                column => new EffectCode(column.Parts.Count == 0 ? name : $"{column.Name}|{name}", group, column)));
        }

        return new DesignCode
        {
            Formula = Show(formula),
            Columns = Expand(Places(formula.Fixed), formula.Fixed.HasIntercept, features),

            // As with any term, writing one twice changes nothing.
            Effects = [.. effects.DistinctBy(effect => (effect.Column.Name, string.Join(':', effect.Group.Order())))],
            Offsets = [.. formula.Offsets.Distinct()
                .Select(offset => new OffsetCode(Array.IndexOf(variables, offset.Column), offset.IsLog))],
        };
    }

    /// <summary>
    /// R's coding. A feature's first level is left out of a term if the rest of that term is in an earlier one, or is
    /// nothing. Without an intercept, the first feature with levels keeps them all.
    /// </summary>
    private static List<ColumnCode> Expand(int[][] terms, bool hasIntercept, IReadOnlyList<FeatureCode> features)
    {
        List<ColumnCode> all = hasIntercept ? [new(Intercept, [])] : [];
        bool spansConstant = hasIntercept;
        foreach (var (t, term) in terms.Index())
        {
            List<ColumnCode> columns = [new("", [])];
            foreach (int place in term)
            {
                FeatureCode code = features[place];
                (string Name, ColumnPart Part)[] choices = [(code.Name, new(place))];
                if (code.Kind == ColumnKind.Levels)
                {
                    bool isContrast = spansConstant && (term.Length == 1
                        || terms.Take(t).Any(earlier => term.All(other => other == place || earlier.Contains(other))));
                    choices = [.. code.Levels.Select((level, k) => (code.Name + level, new ColumnPart(place, k)))
                        .Skip(isContrast ? 1 : 0)];
                    spansConstant = true;
                }

                if (all.Count + (long)columns.Count * choices.Length > MostColumns)
                {
                    throw new Numeric.WickException($"With {code.Name}, the formula has more than {MostColumns} "
                        + $"coefficients. Many levels are better as a random effect, such as (1 | {code.Name}).");
                }

                // The earlier feature's levels run fastest.
                columns = [.. choices.SelectMany(_ => columns, (choice, column) => new ColumnCode(
                    column.Parts.Count == 0 ? choice.Name : $"{column.Name}:{choice.Name}",
                    [.. column.Parts, choice.Part]))];
            }

            all.AddRange(columns);
        }

        return all;
    }

    private static string Show(Formula formula)
    {
        static string Name(Column column) =>
            column.Heading is [var first, ..] heading && char.IsLetter(first)
            && heading.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '_')
                ? heading
                : $"`{(string.IsNullOrEmpty(column.Heading) ? column.Number : column.Heading)}`";
        static string Term(Column[] columns) => string.Join(':', columns.Select(Name));
        static string Sum(TermSum sum) => string.Join(
            " + ",
            [.. !sum.HasIntercept ? ["0"] : sum.Terms.Length == 0 ? ["1"] : (string[])[], .. sum.Terms.Select(Term)]);
        string y = Name(formula.Response);
        string response = formula.Trials is not { } trials ? y
            : $"cbind({y}, {Name(trials)}{(formula.CountsFailures ? "" : $" - {y}")})";
        return $"{response} ~ " + string.Join(
            " + ",
            [
                Sum(formula.Fixed),
                .. formula.Offsets.Select(
                    offset => offset.IsLog ? $"offset(log({Name(offset.Column)}))" : $"offset({Name(offset.Column)})"),
                .. formula.Random.Select(
                    term => $"({Sum(term.Effects)} {(term.Effects.Terms is [] ? "|" : "||")} {Term(term.Group)})"),
            ]);
    }
}
