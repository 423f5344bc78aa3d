using MathNet.Numerics.LinearAlgebra;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Processes;

public class MulticlassTests
{
    private static readonly InferenceOptions Tight = new() { Tolerance = 1e-9 };

    [Fact]
    public void A_large_amplitude_is_confirmed_by_draws_which_then_give_the_predictions()
    {
        double[,] inputs = { { 0 }, { 0 }, { 100 }, { 100 } };
        MulticlassFit fit = new MulticlassProcess(inputs, [0, 1, 2, 2], 3, Kernel.SquaredExponential(1, 15)).Fit();

        // From quadrature over the differences of the three latent values at each place.
        Expect.Covered(-6.0446, fit.Result, 0.1);
        Assert.Equal(0.977, fit.Predict(new double[,] { { 100 } })[0].Probabilities[2], 0.005);
    }

    [Theory]
    [InlineData(2, 1.5)]
    [InlineData(3, 0.01)]
    [InlineData(4, 2)]
    [InlineData(3, 100)]
    public void The_structure_gives_what_the_full_orthant_gives(int classes, double amplitude)
    {
        const int Size = 30;
        var (inputs, labels) = Classes(Size, classes);
        var noisy = Matrix<double>.Build.Dense(Size, Size, (i, j) => (i == j ? 1 : 0)
            + amplitude * amplitude * Math.Exp(-(inputs.Row(i) - inputs.Row(j)).PointwisePower(2).Sum() / 2));
        Matrix<double> differences = Matrix<double>.Build.DenseOfRows(
            from n in Enumerable.Range(0, Size)
            from rival in Enumerable.Range(0, classes)
            where rival != labels[n]
            select Enumerable.Range(0, classes * Size).Select(
                k => k == labels[n] * Size + n ? 1.0 : k == rival * Size + n ? -1 : 0));
        Matrix<double> covariance =
            differences * Matrix<double>.Build.DenseIdentity(classes).KroneckerProduct(noisy) * differences.Transpose();
        int count = covariance.RowCount;
        InferenceResult box = new GaussianBox(covariance, Repeat(0, count), Repeat(Infinity, count)).Solve(Tight);

        InferenceResult result = Fit(inputs, labels, classes, 1, amplitude).Result;
        Expect.Close(box.LogZEP, result.LogZEP, 1e-8);
        Expect.Relative(box.LogR!.Value, result.LogR, 1e-5);
        Expect.Relative(box.MeanEP, result.MeanEP, 1e-6);
        Expect.Relative(box.VarianceEP, result.VarianceEP, 1e-6);
        Expect.Relative(box.MeanShift!, result.MeanShift, 1e-4);
    }

    [Fact]
    public void The_gradient_is_that_of_the_evidence()
    {
        var (inputs, labels) = Classes(25, 4);
        double LogZ(double lengthscale, double amplitude) =>
            Fit(inputs, labels, 4, Math.Exp(lengthscale), 2 * Math.Exp(amplitude)).Result.LogZEP;
        Expect.Close(
            [(LogZ(1e-4, 0) - LogZ(-1e-4, 0)) / 2e-4, (LogZ(0, 1e-4) - LogZ(0, -1e-4)) / 2e-4],
            Fit(inputs, labels, 4, 1, 2).GradientInLogs(), 1e-5);
    }

    [Fact]
    public void A_prediction_is_a_ratio_of_evidences_and_leaving_out_is_close_to_it()
    {
        var (inputs, labels) = Classes(25, 3);
        MulticlassFit without = Fit(inputs.RemoveRow(0), labels[1..], 3, 1, 2);
        double[] ratios = [.. Enumerable.Range(0, 3).Select(
            label => Math.Exp(Fit(inputs, [label, .. labels[1..]], 3, 1, 2).Result.LogZ - without.Result.LogZ))];

        Expect.Close(ratios, without.Predict(inputs.ToArray())[0].Probabilities, 0.01);
        Expect.Close(ratios, Fit(inputs, labels, 3, 1, 2).LeaveOneOut()[0].Probabilities, 0.02);
    }

    [Fact]
    public void Far_from_the_data_every_class_is_as_likely()
    {
        var (inputs, labels) = Classes(20, 5);
        Expect.Close(
            Repeat(0.2, 5), Fit(inputs, labels, 5, 1, 2).Predict(new double[,] { { 99, 99 } })[0].Probabilities, 1e-9);
        Expect.Refusal("labels[1] is 3", () => new MulticlassProcess(new double[2, 1], [0, 3], 3));
    }

    private static MulticlassFit Fit(
        Matrix<double> inputs, int[] labels, int classes, double lengthscale, double amplitude) =>
        new MulticlassProcess(inputs.ToArray(), labels, classes, Kernel.SquaredExponential(lengthscale, amplitude))
            .Fit(Tight);

    /// <summary>Sectors of the plane, with noisy borders.</summary>
    private static (Matrix<double> Inputs, int[] Labels) Classes(int size, int classes)
    {
        Matrix<double> points = Gaussian(size, 3, classes);
        return (points.RemoveColumn(2), [.. points.EnumerateRows().Select(
            p => (int)(classes * (Math.Atan2(p[1] + 0.4 * p[2], p[0]) / Math.Tau + 0.5)))]);
    }
}
