using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>A table, read as the inputs and the factors of a Gaussian process.</summary>
internal sealed class TrainingData
{
    public TrainingData(DataTable table, FactorChoice factor, GpRequest request)
    {
        Roles = ColumnRoles.ForTraining(table, factor.OpenParameters, request);
        Features = FeatureScaling.Read(Roles.Features);
        Scaling = new FeatureScaling(Features, request.Standardize);
        Likelihood = new Likelihood(factor, Roles, request.Positive);
        Targets = Roles.Target is null ? null : Likelihood.Targets(Roles.Target);
        Factors = Likelihood.Factors(Roles, row => Targets?[row] ?? double.NaN);
    }

    public ColumnRoles Roles { get; }

    /// <summary>The values of each feature, as the file has them.</summary>
    public double[][] Features { get; }

    public FeatureScaling Scaling { get; }

    public Likelihood Likelihood { get; }

    /// <summary>Each point's y; null if the factor has none.</summary>
    public double[]? Targets { get; }

    public Factor[] Factors { get; }

    public double[,] Inputs() => Scaling.Apply(Features);
}
