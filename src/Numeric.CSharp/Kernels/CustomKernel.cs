using Wick.Numeric.Dense;

namespace Wick.Numeric;

public abstract partial class Kernel
{
    /// <summary>A caller's own function of two points. It must be safe to call from several threads.</summary>
    public static Kernel Custom(Func<double[], double[], double> covariance) =>
        new CustomKernel((first, second, _) => covariance(first, second), []);

    /// <summary>A caller's own function of two points and of hyperparameters, which can be learned.</summary>
    public static Kernel Custom(
        Func<double[], double[], double[], double> covariance, params Hyperparameter[] hyperparameters) =>
        new CustomKernel(covariance, hyperparameters);

    /// <summary>A caller's covariance function. Its derivatives are central differences of its values.</summary>
    private sealed class CustomKernel(
        Func<double[], double[], double[], double> covariance, Hyperparameter[] hyperparameters)
        : Kernel(hyperparameters)
    {
        private const double LogStep = 1e-5;

        public override string Kind => "custom";

        internal override bool IsTrusted => false;

        private double[] Values => [.. Hyperparameters.Select(parameter => parameter.Value!.Value)];

        internal override double[] Suggest(Block<double> inputs, double outputScale)
        {
            double[] usual = SquaredExponential().Suggest(inputs, outputScale);
            return [.. Hyperparameters.Select(
                parameter => parameter.Name switch { Lengthscale => usual[0], Amplitude => usual[1], _ => 1 })];
        }

        internal override Kernel With(ReadOnlySpan<double> values) => new CustomKernel(
            covariance,
            [.. Hyperparameters.Zip(values.ToArray(), (parameter, value) => parameter with { Value = value })]);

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
            IEnumerable<double[]> rows = Enumerable.Range(0, points.Rows).Select(points.RowToArray);
            return [.. rows.Select(row => covariance(row, row, values))];
        }

        internal override void AddGradient(
            Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient)
        {
            for (int k = 0; k < gradient.Length; k++)
            {
                double[] up = Values, down = Values;
                up[k] *= Math.Exp(LogStep);
                down[k] *= Math.Exp(-LogStep);
                Block<double> above = With(up).Evaluate(first, second);
                Block<double> below = With(down).Evaluate(first, second);
                for (int j = 0; j < second.Rows; j++)
                {
                    Vectors.AddScaled(above.Column(j), -1, below.Column(j));
                    gradient[k] += Vectors.Dot(above.Column(j), weights.Column(j)) / (2 * LogStep);
                }
            }
        }
    }
}
