using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Classes;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Processes;

/// <summary>One kernel for the latent functions of several classes, as the prior of the labels' margins.</summary>
internal sealed class ClassProcess : ProcessPrior
{
    public ClassProcess(
        Kernel kernel, Block<double> inputs, int[] labels, int classes, CancellationToken cancellationToken)
        : base(kernel, inputs)
    {
        Hardware.RequireMemory(labels.Length * (classes - 1));
        Block<double> matrix = new KernelMatrix(kernel, inputs).Full(cancellationToken);
        matrix =
            kernel.IsTrusted ? matrix : Prior.Checked(matrix, new double[inputs.Rows], "K").Part.Covariance()!.Value;
        Part = new MarginPrior(matrix, labels, classes);
    }

    public override GaussianPart Part { get; }

    public override NewPoints At(Block<double> points) => new KernelPoints(this, points);

    public override double[] Gradient(FixedPoint point, CancellationToken cancellationToken)
    {
        Block<double> sensitivity = ((MarginPosterior)point.Posterior).Sensitivity();
        return new KernelMatrix(Kernel, Inputs).Contract((j, column) =>
        {
            // An entry below the diagonal stands for its mirror image too.
            sensitivity.Column(j)[j..].CopyTo(column);
            column[0] /= 2;
        }, cancellationToken);
    }
}
