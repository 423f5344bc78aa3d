using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>Makes each row's factor from the target, from <c>--set</c> and from columns named for parameters.</summary>
internal sealed class Likelihood
{
    private const double ProbeTolerance = 1e-7;

    private readonly FactorChoice choice;
    private readonly double negativeCode;

    public Likelihood(FactorChoice choice, ColumnRoles training, string? positive)
    {
        this.choice = choice;
        bool IsInTable(string name) => name == "y" || training.Parameters.ContainsKey(name);
        choice.Require(IsInTable, "or with a column of that name");
        Description = choice.Describe(IsInTable)
            + string.Concat(training.Parameters.Select(entry => $", {entry.Key} from column {entry.Value.Number}"));
        if (training.Target is not { } target)
        {
            return;
        }

        // A factor's file does not say what it is for, but its values do: a classifier's two probabilities add up to 1.
        Func<int, double, Factor> make = Maker(training);
        double LogZ(double y, double mean) => make(0, y).Tilt(mean, 1, []);
        bool AddsUp(double other) => Agree(mean => Math.Exp(LogZ(1, mean)) + Math.Exp(LogZ(other, mean)), _ => 1);
        bool takesSigns = AddsUp(-1);
        bool takesBits = !takesSigns && AddsUp(0);
        negativeCode = takesBits ? 0 : -1;
        if (takesSigns || takesBits || positive is not null || ClassLabels.AreWords(target))
        {
            Classes = ClassLabels.Of(target, positive);
        }

        IsNoise = Classes is null && Agree(mean => LogZ(1, mean), mean => LogZ(2, mean + 1));
        if (IsNoise && Array.Find(choice.OpenParameters, name => name is "scale" or "b" && !IsInTable(name)) is { } scale)
        {
            training.Table.File.Warn($"The noise's scale is not learned, and has its default. Give it with --set {scale}=VALUE.");
        }
    }

    /// <summary>The factor's name, and where its parameters come from.</summary>
    public string Description { get; }

    /// <summary>The two classes; null unless the factor classifies.</summary>
    public ClassLabels? Classes { get; }

    /// <summary>Whether the factor depends on y − x alone, so that the latent function is on the scale of the target.</summary>
    public bool IsNoise { get; }

    /// <summary>Each row's y: its number, or 1 for the positive class.</summary>
    public double[] Targets(Column target) => Classes is null
        ? target.Numbers()
        : Array.ConvertAll(Classes.ArePositive(target), isPositive => isPositive ? 1 : negativeCode);

    /// <summary>The factor of each row, given its y.</summary>
    public Factor[] Factors(ColumnRoles roles, Func<int, double> y)
    {
        Func<int, double, Factor> make = Maker(roles);
        var factors = new Factor[roles.Table.RowCount];
        for (int row = 0; row < factors.Length; row++)
        {
            try
            {
                factors[row] = make(row, y(row));
            }
            catch (WickException failure)
            {
                throw roles.Table.File.Error(roles.Features[0].LineOf(row), failure.Message);
            }
        }

        return factors;
    }

    private static bool Agree(Func<double, double> left, Func<double, double> right)
    {
        try
        {
            return Array.TrueForAll([-0.7, 0.4, 1.3], mean => Math.Abs(left(mean) - right(mean)) < ProbeTolerance);
        }
        catch (WickException)
        {
            return false; // The factor does not take these values of y.
        }
    }

    private Func<int, double, Factor> Maker(ColumnRoles roles)
    {
        var columns = roles.Parameters.ToDictionary(entry => entry.Key, entry => entry.Value.Numbers(allowInfinite: true));
        return (row, y) => choice.Create(name => name == "y" ? y : columns.GetValueOrDefault(name)?[row]);
    }
}
