namespace Wick.Numeric.Boxes.Solving;

/// <summary>A Gaussian box with limits on <paramref name="Scale"/> × (x − mean), and its weight in a sum.</summary>
internal sealed record BoxComponent(BoxSolution Solution, double Scale, double LogWeight)
{
    public double LogMass => LogWeight + Solution.Result.LogZ;
}

/// <summary>A result, and the Gaussian boxes whose weighted sum it is: one, unless the distribution is a t.</summary>
internal sealed record BoxMixture(InferenceResult Result, BoxComponent[] Components)
{
    public BoxComponent Heaviest => Components.MaxBy(component => component.LogMass)!;
}
