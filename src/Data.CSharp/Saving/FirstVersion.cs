using Wick.Data.Terms;

namespace Wick.Data.Saving;

/// <summary>The section that a Gaussian process has in version 1, in which every value is set.</summary>
internal sealed record FirstProcess
{
    public required string Kernel { get; init; }

    public double? PriorMean { get; init; }

    public int? Inducing { get; init; }

    public required IReadOnlyList<double> Sites { get; init; }

    public DesignCode AsTerms() =>
        new() { Terms = [new KernelCode { Kernel = Kernel, Inducing = Inducing }], Constant = PriorMean };
}

/// <summary>The section that a regression has in version 1, whose random effects are all independent.</summary>
internal sealed record FirstRegression
{
    public required FirstDesign Design { get; init; }

    public required IReadOnlyList<double> Sds { get; init; }

    public double? PriorSd { get; init; }

    public required IReadOnlyList<double> Sites { get; init; }

    public DesignCode AsTerms()
    {
        ModelFile.Require(
            Design is { Formula: not null, Columns: not null, Offsets: not null } && Design.Effects?.Count == Sds.Count
                && Design.Effects.All(effect => effect is { Name: not null, Group: not null, Column.Name: not null }),
            "the design does not suit the features");
        return new DesignCode
        {
            Formula = Design.Formula,
            Offsets = Design.Offsets!,
            Terms =
            [
                new ColumnsCode { Columns = Design.Columns!, PriorSd = PriorSd },
                .. Design.Effects!.Zip(Sds, (effect, sd) => new GroupCode
                {
                    Name = effect.Name.Split('|')[^1],
                    Group = effect.Group,
                    Columns = [effect.Column],
                    Sds = [sd],
                }),
            ],
        };
    }

    internal sealed record FirstEffect(string Name, IReadOnlyList<int> Group, ColumnCode Column);

    internal sealed record FirstDesign(
        string Formula, IReadOnlyList<ColumnCode> Columns, IReadOnlyList<FirstEffect> Effects,
        IReadOnlyList<OffsetCode> Offsets);
}
