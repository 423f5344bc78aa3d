using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Boxes.Gradients;

/// <summary>Derivatives of a log probability in the limits, and in the covariance that the caller gave.</summary>
internal sealed class Slopes(BoxVariables variables)
{
    public double[] Lower { get; } = new double[variables.Limited];

    public double[] Upper { get; } = new double[variables.Limited];

    public Block<double> Covariance { get; } = Block<double>.Create(variables.Given.Size, variables.Given.Size);

    /// <summary>The entry for a limit.</summary>
    public ref double Of(Face face) => ref (face.Sign > 0 ? Upper : Lower)[face.Variable];

    /// <summary>Adds those of a box whose limits were multiplied by a scale.</summary>
    public void Add(Slopes other, double scale)
    {
        Vectors.AddScaled(Lower, scale, other.Lower);
        Vectors.AddScaled(Upper, scale, other.Upper);
        Vectors.AddScaled(Covariance.Data, 1, other.Covariance.Data);
    }

    /// <summary>Moving the mean is moving both limits the other way.</summary>
    public double[] Mean()
    {
        var rows = Block<double>.Create(Lower.Length, 1);
        Vectors.AddScaled(rows.Column(0), -1, Lower);
        Vectors.AddScaled(rows.Column(0), -1, Upper);
        return variables.ToGiven(rows).Column(0).ToArray();
    }
}
