using Wick.Data.Assembly;
using Wick.Data.Cells;
using Wick.Data.Regression;
using static Wick.Data.Saving.ModelFile;

namespace Wick.Data.Saving;

/// <summary>
/// The section of a regression. With the rows, it repeats the fit's last solve and none of its search.
/// </summary>
internal sealed record SavedRegression
{
    public const string Kind = "glm";

    public required DesignCode Design { get; init; }

    /// <summary>The sd of each random effect.</summary>
    public required IReadOnlyList<double> Sds { get; init; }

    public double? PriorSd { get; init; }

    /// <summary>The sites that EP starts from.</summary>
    public required IReadOnlyList<double> Sites { get; init; }

    public static SavedRegression Of(SolvedRegression solved) => new()
    {
        Design = solved.Setup.Design.Code,
        Sds = solved.Fit.Sds,
        PriorSd = solved.Setup.PriorSd,
        Sites = solved.Fit.StartingSites,
    };

    public RegressionSetup Restore(ModelFile file, TargetModel target)
    {
        SavedRows saved = file.Rows;
        CodedFeature[] features = saved.Restore(file.Table);
        Require(saved.Targets is not null && target.Code.Form != TargetForm.Multinomial, "it has no response");
        Check(features);
        var design = new CodedDesign(Design, features);
        return new RegressionSetup(
            target, design, design.TrainingRows(saved.Count, [.. Sds.Cast<double?>()], (_, i) => $"its row {i}"),
            saved.Targets!, saved.FactorsOf(target), saved.Weights, PriorSd)
        {
            Sites = Sites,
        };
    }

    private void Check(CodedFeature[] features)
    {
        FeatureCode? Code(int place) => features.ElementAtOrDefault(place)?.Code;
        bool IsWhole(ColumnCode? column) => column is { Name: not null, Parts: { } parts } && parts.All(part =>
            part is not null && Code(part.Feature) is { IsGroup: false } code && (part.Level is { } level
                ? level >= 0 && level < code.Levels.Count && code.Levels.Count <= Math.Max(code.Width, 2)
                : code.Kind != ColumnKind.Levels));
        bool IsGroup(int place) => Code(place) is { IsGroup: true, Kind: ColumnKind.Levels } code
            && Array.TrueForAll(features[place].Values, value => !(value >= code.Levels.Count));
        Require(
            Design.Columns.All(IsWhole)
                && Design.Offsets.All(offset => offset is not null && Code(offset.Feature) is not null)
                && Design.Effects.Count == Sds.Count && Design.Effects.All(effect =>
                    effect is { Name: not null, Group: [_, ..] }
                    && effect.Group.All(IsGroup) && IsWhole(effect.Column)),
            "the design does not suit the features");
    }
}
