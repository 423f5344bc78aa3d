using Wick.Data.Columns;
using Wick.Data.Text;

namespace Wick.Data.Terms;

/// <summary>A feature that is added as it is. Only files of version 1 ask for its log.</summary>
internal sealed record OffsetCode(int Feature, bool IsLog);

/// <summary>A parameter of the factor that has a formula, whose terms are a design's last.</summary>
internal sealed record SecondCode(string Parameter, string Formula, int FirstTerm);

/// <summary>How coded features become a model's terms. It is plain data, and holds no rows.</summary>
internal sealed record DesignCode
{
    public const string Intercept = "(Intercept)";

    /// <summary>The formula, with any '.' written out; null for a process.</summary>
    public string? Formula { get; init; }

    /// <summary>What y is; null if it is a column as it stands.</summary>
    public ResponseCode? Response { get; init; }

    /// <summary>The terms. Those of a formula start with its fixed columns.</summary>
    public required IReadOnlyList<TermCode> Terms { get; init; }

    public SecondCode? Second { get; init; }

    public IReadOnlyList<OffsetCode> Offsets { get; init; } = [];

    /// <summary>What is added to every row as it is.</summary>
    public double? Constant { get; init; }

    /// <summary>The <see cref="ReferencePoint"/> of the features that are computed.</summary>
    public IReadOnlyList<double?>? Centres { get; init; }

    internal bool HasIntercept => Terms is [ColumnsCode { Columns: [{ Parts: [] }, ..] }, ..];

    /// <summary>Whether this is a whole design of these features, which a damaged file's need not be.</summary>
    public bool Suits(CodedFeature[] features) => Terms.Count > 0 && Terms.All(term => term?.Suits(features) == true)
        && Terms[0] is ColumnsCode == Formula is not null && double.IsFinite(Constant ?? 0)
        && (Second is null || (Second is { FirstTerm: > 0, Parameter: not null } && Formula is not null
            && Terms.ElementAtOrDefault(Second.FirstTerm) is ColumnsCode))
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
                    $"{rows.Place(feature, i)}: the offset takes the log of {Prose.Number(value)}, "
                    + "which must be above 0.");
            }
        }

        return offset;
    }
}
