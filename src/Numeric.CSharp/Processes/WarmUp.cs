using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians.Priors;

namespace Wick.Numeric.Processes;

/// <summary>
/// Has the dense routines compiled on an idle core, for a program that is still reading its data. Their vector code
/// cannot be precompiled, and compiling it takes as long as fitting 1000 points.
/// </summary>
internal static class WarmUp
{
    /// <summary>Large enough for every packed routine, and for the probe of the rank to fail.</summary>
    private const int Size = 100;

    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    private static void Run()
    {
        double[,] inputs = new double[Size, 1];
        double[] labels = new double[Size];
        var rough = new FactorSpace.Rough(Size);
        for (int i = 0; i < Size; i++)
        {
            (inputs[i, 0], labels[i], rough.Entries[i, i]) = (i, 1, 1);
        }

        rough.TryFactor(Size, CancellationToken.None);
        rough.Invert(CancellationToken.None);
        Product.MultiplyPacked(Block<float>.Create(Size, Size), rough.Entries, rough.Entries, 1, false, Shape.LowerA);
        GaussianProcess.Classifier(inputs, labels, Kernel.SquaredExponential(1, 1))
            .Fit(new InferenceOptions { MaxSweeps = 2, Orders = [], EstimateError = false });
    }
}
