using Wick.Numeric.Dense;

namespace Wick.Numeric.Kernels;

/// <summary>A caller's covariance function. Its derivatives are central differences of its values.</summary>
internal sealed class CustomKernel(Func<double[], double[], double[], double> covariance, Hyperparameter[] hyperparameters)
    : Kernel(hyperparameters)
{
    private const double LogStep = 1e-5;

    internal override bool IsTrusted => false;

    private double[] Values => [.. Hyperparameters.Select(parameter => parameter.Value!.Value)];

    internal override double[] Suggest(Block<double> inputs, double outputScale)
    {
        double[] usual = new Scales([null], null, false).Suggest(inputs, outputScale, centred: true);
        return [.. Hyperparameters.Select(
            parameter => parameter.Name switch { Lengthscale => usual[0], Amplitude => usual[1], _ => 1 })];
    }

    internal override Kernel With(ReadOnlySpan<double> values) =>
        new CustomKernel(
            covariance, [.. Hyperparameters.Zip(values.ToArray(), (parameter, value) => parameter with { Value = value })]);

    internal override void Fill(Block<double> first, Block<double> second, Block<double> result)
    {
        double[] values = Values;
        double[][] points = [.. Enumerable.Range(0, first.Rows).Select(first.RowToArray)];
        for (int j = 0; j < second.Rows; j++)
        {
            double[] other = second.RowToArray(j);
            for (int i = 0; i < points.Length; i++)
            {
                result[i, j] = covariance(points[i], other, values);
            }
        }
    }

    internal override double[] Diagonal(Block<double> points)
    {
        double[] values = Values;
        return [.. Enumerable.Range(0, points.Rows).Select(points.RowToArray).Select(s => covariance(s, s, values))];
    }

    internal override void AddGradient(Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
    {
        for (int k = 0; k < gradient.Length; k++)
        {
            double[] up = Values, down = Values;
            up[k] *= Math.Exp(LogStep);
            down[k] *= Math.Exp(-LogStep);
            Block<double> above = With(up).Evaluate(first, second), below = With(down).Evaluate(first, second);
            for (int j = 0; j < second.Rows; j++)
            {
                Vectors.AddScaled(above.Column(j), -1, below.Column(j));
                gradient[k] += Vectors.Dot(above.Column(j), weights.Column(j)) / (2 * LogStep);
            }
        }
    }
}
