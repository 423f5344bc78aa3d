using System.Globalization;
using Wick.Calibrate;

namespace Wick.Numeric.Tests;

/// <summary>Runs the tool that fits the constants, on a few problems.</summary>
public class CalibrationTests
{
    private static readonly Calibrator Small = new(size: 3);
    private static readonly Stage[] Stages = Small.Stages();

    [Fact]
    public void Each_constant_is_fitted_by_one_stage() => Assert.Equal(
        Stage.AllConstants.Select(constant => constant.Name).Order(),
        Stages.SelectMany(stage => stage.Constants).Order());

    [Fact]
    public void A_fit_mends_an_estimate_that_is_too_small()
    {
        Stage stage = Stages[0];
        var spoiled = new Calibration { Margin = 0.3, FourVertices = 0.03, SlowTail = 0.01, SlowTailOfTwins = 0.05 };
        int Missed(Calibration table) => stage.Outcomes(table).Count(outcome => outcome.Error > outcome.Estimate);

        Assert.NotEqual(0, Missed(spoiled));
        Assert.Equal(0, Missed(stage.Fit(spoiled)));
    }

    [Fact]
    public void The_shipped_table_covers_the_families_left_out_and_is_never_reliable_and_wrong()
    {
        string[][] rows = [.. Small.Report(("shipped", Calibration.Shipped)).Skip(2).Select(row => row.Split(" | "))];

        Assert.Equal(
            LatentFamilies.LeftOut.Length + LatentFamilies.LongLeftOut.Length + SpinFamilies.LeftOut.Length + 2,
            rows.Length);
        Assert.All(rows, row => Assert.Equal("0", row[6]));
        Assert.InRange(rows.Average(row => double.Parse(row[3].TrimEnd('%'), CultureInfo.InvariantCulture)), 95, 100);
    }

    [Fact]
    public void Writing_changes_only_the_values_that_differ()
    {
        string source = File.ReadAllText(Repository.PathOf("src/Numeric.CSharp/Core/Calibration.cs"));
        string written = Calibrator.Rewrite(source, new Calibration { SlowTail = 3e-7 });

        Assert.Equal(
            "    public double SlowTail { get; init; } = 3e-7;",
            Assert.Single(written.Split('\n').Except(source.Split('\n'))));
    }
}
