using Wick.Numeric;

namespace Wick.Data.Fitting;

/// <summary>A model's fit with whatever else was asked of it, all computed, so that showing it runs nothing.</summary>
internal sealed record Analysis(Model Model, Fit Fit)
{
    /// <summary>Signs that the model suits the data badly. The verdict is on the approximation alone.</summary>
    public IReadOnlyList<string> Warnings { get; } = [.. ModelChecks.Of(Model, Fit)];

    /// <summary>Whether the gradient was asked for. It exists only at a fixed point.</summary>
    public bool WantsGradient { get; private init; }

    public IReadOnlyList<double>? Gradient { get; private init; }

    /// <summary>The scores of leave-one-out, if it was asked for.</summary>
    public Scores? LeftOut { get; private init; }

    public Forecast? Forecast { get; init; }

    public InferenceResult Result => Fit.Result;

    public Analysis WithGradient() => this with
    {
        WantsGradient = true,
        Gradient = Result.Converged && Fit.Latent.HasPosterior
            ? Fit.Process!.Gradient(Fit.Latent.Best.Solution.Point, CancellationToken.None)
            : null,
    };

    public Analysis WithLeftOut() => this with { LeftOut = Fit.Latent.HasPosterior ? Fit.LeaveOneOut() : null };

    public Forecast Predict(Table table, CancellationToken token) => Fit.Predict(table, Model.Description, token);
}
