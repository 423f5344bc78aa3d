using Wick.Numeric.Learning;

namespace Wick.Numeric.Processes.Search;

/// <summary>Says when a search has ended on a plateau of the evidence, rather than at a maximum.</summary>
internal static class KernelNotes
{
    /// <summary>A value counts as having run away once its log is this far from the start's.</summary>
    private const double Far = 2;

    /// <summary>A gain that is too large for a plateau.</summary>
    private const double Steep = 0.5;

    /// <summary>The note, if any.</summary>
    /// <param name="kernel">The kernel's unknowns.</param>
    /// <param name="values">Where the search ended.</param>
    /// <param name="gain">The change in evidence from there to other values.</param>
    public static string? Explain(KernelUnknowns kernel, double[] values, Func<double[], double> gain)
    {
        int[] amplitudes = kernel.Named(Kernel.Amplitude), lengthscales = kernel.Named(Kernel.Lengthscale);
        double Move(int k) => Math.Log(values[k] / kernel.Unknowns[k].Start);
        bool Shrink(int[] places) => places.Length > 0 && places.All(k => Move(k) < -Far)
            && gain(KernelStarts.Moved(values, places, -1)) > -Learner.Flat;
        if (amplitudes.Any(k => Move(k) > Far)
            && gain(KernelStarts.Moved(values, amplitudes, 1)) is > -Learner.Flat and double rise)
        {
            return rise > Steep ? Learner.StillRising
                : "The evidence does not fall as the amplitude grows, as happens when the classes are separable. "
                + "The search stopped on that plateau; larger amplitudes give nearly the same classifier.";
        }

        if (Shrink(amplitudes))
        {
            return "The evidence does not fall as the amplitude shrinks: " + (kernel.Leaves.TrueForAll(IsLinear)
                ? "no line through the origin explains the observations. A linear kernel has no intercept; "
                    + "the kernel \"linear + constant\" has one."
                : "the inputs explain none of the observations.");
        }

        return Shrink(lengthscales)
            ? "The search is in doubt: the lengthscales shrank until no point says anything about another, so the "
                + "function only stands in for noise. The noise may be too small, or the rows too few."
            : lengthscales.Any(k => Move(k) < 0 && kernel.Unknowns[k].IsAtEdge(values[k]))
                ? "The search is in doubt: a lengthscale is at the shortest that is tried, "
                    + "and the evidence still rises."
                : null;
    }

    private static bool IsLinear(Leaf leaf) => leaf.Kind == "linear";
}
