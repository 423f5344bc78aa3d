using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Solving;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Boxes.Gradients;

/// <summary>
/// The gradient of log P from the corrected moments of K⁻¹ (x − mean), in the time of one sweep. The mean of that
/// vector is the gradient in the mean. Written in EP's sites it needs no K⁻¹: under q it is the sites' slope α, and its
/// covariance with x is I − T Σ, so it is shifted like any other point.
/// </summary>
internal static class SeriesSlopes
{
    /// <summary>The gradient, times a weight.</summary>
    public static Slopes Of(BoxSolution box, BoxVariables variables, double weight, CancellationToken cancellationToken)
    {
        FixedPoint point = box.Series!.Point;
        int n = point.Size;
        Hardware.RequireMemory(n, new InferenceOptions { FullCovariance = true });
        double[] alpha = Array.ConvertAll(point.Marginals.CavitySlope, slope => -slope), shift = new double[n];
        Block<double> twice = Block<double>.Create(n, n);
        if (box.Series.Correction is { } correction)
        {
            var points = new DensePoints(point.Posterior, Covariances(point));
            Vectors.AddScaled(shift, correction.Damping, points.Apply(correction.Shifts.SkewedWeights));
            points.Quadratic(correction.Shifts.Pairs, twice, cancellationToken);
            Vectors.AddScaled(twice.Data, correction.Damping - 1, twice.Data);
        }

        // 2 G = α αᵀ − (K + T⁻¹)⁻¹, and the shifts of both.
        var solved = new double[n];
        for (int j = 0; j < n; j++)
        {
            point.Posterior.SolveColumn(j, 0, solved);
            Vectors.AddScaled(twice.Column(j), -1, solved);
            Vectors.AddScaled(twice.Column(j), alpha[j] + shift[j], alpha);
            Vectors.AddScaled(twice.Column(j), alpha[j], shift);
        }

        var slopes = new Slopes(variables);
        Limits limits = box.Limits;
        foreach (Face face in limits.Faces())
        {
            // Shifting a variable with its limits changes nothing, and neither does stretching them together.
            int i = face.Variable;
            double other = (face.Sign > 0 ? limits.Lower[i] : limits.Upper[i]) - limits.Prior.Mean[i];
            double sum = -(alpha[i] + shift[i]), width = face.Sign * (limits.Upper[i] - limits.Lower[i]);
            limits.Prior.Column(i, solved);
            double slope = double.IsFinite(other) ? (-Vectors.Dot(twice.Column(i), solved) - other * sum) / width : sum;
            Face given = limits.AsGiven(face);
            double stretch = Math.Sqrt(limits.Prior.Variance[i] / limits.Prior.Variance[given.Variable]);
            slopes.Of(given) = given.Sign * weight * stretch * Math.Max(face.Sign * slope, 0);
        }

        int limited = variables.Limited;
        Block<double> half = variables.ToGiven(twice.Slice(0, 0, limited, limited));
        variables.ToGiven(half.Transposed).CopyTo(slopes.Covariance);
        Vectors.AddScaled(slopes.Covariance.Data, weight / 2 - 1, slopes.Covariance.Data);
        return slopes;
    }

    /// <summary>(I − T Σ) with each column over its variable's deviation.</summary>
    private static Block<double> Covariances(FixedPoint point)
    {
        double[] strength = [.. point.Variance.Select((v, i) => point.Sites.Precision[i] * Math.Sqrt(v))];
        double[] inverse = point.Posterior.State.InverseDeviations();
        Block<double> rows = point.Posterior.Correlation.Clone();
        for (int j = 0; j < point.Size; j++)
        {
            Vectors.Multiply(rows.Column(j), rows.Column(j), strength, -1);
            rows[j, j] = point.Posterior.State.Retained(j) * inverse[j];
        }

        return rows;
    }
}
