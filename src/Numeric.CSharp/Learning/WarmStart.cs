using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Learning;

/// <summary>Sites, with the origin about which they are written.</summary>
internal sealed record WarmStart(Sites Sites, double[] Origin)
{
    /// <summary>The same functions of the variables, written about another origin.</summary>
    public Sites About(double[] origin)
    {
        var moved = new Sites(Sites.Count);
        Sites.CopyTo(moved);
        for (int i = 0; i < origin.Length; i++)
        {
            moved.Shift[i] -= moved.Precision[i] * (origin[i] - Origin[i]);
        }

        return moved;
    }
}
