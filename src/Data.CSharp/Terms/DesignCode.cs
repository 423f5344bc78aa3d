using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Data.Text;

namespace Wick.Data.Terms;

/// <summary>A feature, or its log, that is added as it is.</summary>
internal sealed record OffsetCode(int Feature, bool IsLog);

/// <summary>How coded features become a model's terms. It is plain data, and holds no rows.</summary>
internal sealed record DesignCode
{
    public const string Intercept = "(Intercept)";

    /// <summary>The shared weights are a dense matrix, and the design has an entry for each in every row.</summary>
    private const int MostColumns = 5000;

    /// <summary>The formula, with any '.' written out; null for a process.</summary>
    public string? Formula { get; init; }

    /// <summary>The terms. Those of a formula start with its fixed columns.</summary>
    public required IReadOnlyList<TermCode> Terms { get; init; }

    public IReadOnlyList<OffsetCode> Offsets { get; init; } = [];

    /// <summary>What is added to every row as it is.</summary>
    public double? Constant { get; init; }

    internal bool HasIntercept => Terms is [ColumnsCode { Columns: [{ Parts: [] }, ..] }, ..];

    /// <summary>Codes a formula whose features are its variables, and then its groups.</summary>
    public static DesignCode Of(Formula formula, IReadOnlyList<FeatureCode> features, double? priorSd)
    {
        Column[] variables = formula.Variables, groups = formula.Groups;
        int[][] Places(TermSum sum) =>
            Array.ConvertAll(sum.Terms, term => Array.ConvertAll(term, column => Array.IndexOf(variables, column)));
        List<GroupCode> effects = [];
        foreach (var (sum, columns) in formula.Random)
        {
            int[] group = Array.ConvertAll(columns, column => variables.Length + Array.IndexOf(groups, column));
            string name = string.Join(':', group.Select(place => features[place].Name));
            effects.AddRange(Expand(Places(sum), sum.HasIntercept, features).Select(
                column => new GroupCode { Name = name, Group = group, Columns = [column], Sds = [null] }));
        }

        return new DesignCode
        {
            Formula = Show(formula),
            Terms =
            [
                new ColumnsCode
                {
                    Columns = Expand(Places(formula.Fixed), formula.Fixed.HasIntercept, features),
                    PriorSd = priorSd,
                },

                // As with any term, writing one twice changes nothing.
                .. effects.DistinctBy(effect => (effect.Columns[0].Name, string.Join(':', effect.Group.Order()))),
            ],
            Offsets = [.. formula.Offsets.Distinct()
                .Select(offset => new OffsetCode(Array.IndexOf(variables, offset.Column), offset.IsLog))],
        };
    }

    /// <summary>Whether this is a whole design of these features, which a damaged file's need not be.</summary>
    public bool Suits(CodedFeature[] features) => Terms.Count > 0 && Terms.All(term => term?.Suits(features) == true)
        && Terms[0] is ColumnsCode == Formula is not null && double.IsFinite(Constant ?? 0)
        && Offsets.All(offset => offset is not null && features.ElementAtOrDefault(offset.Feature) is not null);

    /// <summary>What is added to each of some rows as it is.</summary>
    public double[] OffsetOf(FeatureRows rows)
    {
        double[] offset = [.. Enumerable.Repeat(Constant ?? 0, rows.Count)];
        foreach (var (feature, isLog) in Offsets)
        {
            double[] values = rows.Features[feature].Values;
            for (int i = 0; i < offset.Length; i++)
            {
                double value = !double.IsNaN(values[i]) ? values[i] : throw new Numeric.WickException(
                    $"{rows.Place(feature, i)}: an offset is missing, and cannot be imputed. Give `Missing = drop`.");
                offset[i] += !isLog ? value : value > 0 ? Math.Log(value) : throw new Numeric.WickException(
                    $"{rows.Place(feature, i)}: the offset takes the log of {Prose.Number(value)}, which must be above 0.");
            }
        }

        return offset;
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
