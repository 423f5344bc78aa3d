using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Classes;

/// <summary>
/// The margins of N labels among C classes. Each class has a latent vector N(0, K), seen through unit noise, and a
/// label says which noisy value is largest. The variables are the N (C − 1) differences between the label's value and
/// each rival's, point by point, so the labels are an orthant. A sweep takes 2 C N³ operations.
/// </summary>
/// <param name="covariance">K.</param>
/// <param name="labels">The class of each point, from 0.</param>
/// <param name="classes">C.</param>
internal sealed class MarginPrior(Block<double> covariance, int[] labels, int classes)
    : GaussianPart(new double[labels.Length * (classes - 1)])
{
    /// <summary>The N × N matrices that a workspace holds for each class.</summary>
    private const int MatricesPerClass = 2;

    public Block<double> Latent => covariance;

    public int Classes => classes;

    public int Points => labels.Length;

    public override double[] PriorVariance { get; } =
        [.. covariance.Diagonal().SelectMany(variance => Enumerable.Repeat(2 * (variance + 1), classes - 1))];

    public override double SweepOperations => 2.0 * classes * Points * Points * Points;

    public override bool SuitsNewtonSteps => false;

    public int Label(int point) => labels[point];

    /// <summary>The point of a variable, and the class that its label beats there.</summary>
    public (int Point, int Rival) Margin(int variable)
    {
        var (point, place) = Math.DivRem(variable, classes - 1);
        return (point, place < labels[point] ? place : place + 1);
    }

    public override Workspace NewWorkspace()
    {
        Hardware.RequireBytes(
            (MatricesPerClass * classes + 3.0) * sizeof(double) * Points * Points,
            $"{Points} points in {classes} classes need");
        return new MarginWorkspace(this);
    }

    public override Block<double>? Root(int highestRank, CancellationToken cancellationToken) =>
        highestRank < Size ? null : base.Root(highestRank, cancellationToken);

    public override Block<double>? Covariance()
    {
        static int Same(int first, int second) => first == second ? 1 : 0;
        var full = Block<double>.Create(Size, Size);
        for (int j = 0; j < Size; j++)
        {
            var (m, d) = Margin(j);
            for (int i = 0; i < Size; i++)
            {
                var (n, c) = Margin(i);
                int overlap = Same(labels[n], labels[m]) + Same(c, d) - Same(labels[n], d) - Same(c, labels[m]);
                full[i, j] = overlap * (covariance[n, m] + Same(n, m));
            }
        }

        return full;
    }
}
