namespace Wick.Numeric;

/// <summary>What to compute, and how hard to try. The defaults suit most problems.</summary>
public sealed record InferenceOptions
{
    /// <summary>The cumulant orders of the second-order correction. Empty gives plain EP.</summary>
    public IReadOnlyList<int> Orders { get; init; } = [3, 4];

    /// <summary>EP stops when no site's |Δmean| / σ or |Δvariance| / σ² is above this.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>The most sweeps before EP gives up and reports that it did not converge.</summary>
    public int MaxSweeps { get; init; } = 1000;

    /// <summary>Whether to compute the next terms, which give the error estimate and damp the moment shifts.</summary>
    public bool EstimateError { get; init; } = true;

    /// <summary>Whether to return full covariance matrices as well as variances.</summary>
    public bool FullCovariance { get; init; }

    /// <summary>The number of draws for an independent estimate by sampling; 0 for none.</summary>
    public int Samples { get; init; }

    /// <summary>
    /// The error of log Z to work towards, by the cheapest way; null for no more than the default work. A note says so
    /// if the cap on work comes first.
    /// </summary>
    public double? Accuracy { get; init; }

    /// <summary>The seed of everything random. The same seed gives the same result on any number of threads.</summary>
    public int Seed { get; init; }

    /// <summary>Receives a report after each step of a long computation.</summary>
    public IProgress<InferenceProgress>? Progress { get; init; }

    /// <summary>The share of the cap on work that a problem may take, if it is one of many behind an answer.</summary>
    internal double ShareOfCap { get; init; } = 1;

    /// <summary>The share of the moment shifts to take where no error estimate says.</summary>
    internal double Damping { get; init; } = 1;

    /// <summary>The fitted constants. Only the tool that fits them sets others.</summary>
    internal Calibration Calibration { get; init; } = Calibration.Shipped;

    /// <summary>Throws unless these options make sense for factors whose cumulants go up to the given order.</summary>
    internal void Validate(int highestOrder)
    {
        for (int k = 0; k < Orders.Count; k++)
        {
            if (Orders[k] < 3 || Orders[k] > highestOrder)
            {
                throw new WickException($"Order {Orders[k]} is not available: " + (highestOrder >= 3
                    ? $"the orders here run from 3 to {highestOrder}."
                    : $"a factor has cumulants only up to order {highestOrder}, so nothing can be corrected. "
                        + "Leave `Orders` empty for plain EP."));
            }

            for (int earlier = 0; earlier < k; earlier++)
            {
                if (Orders[earlier] == Orders[k])
                {
                    throw new WickException($"Order {Orders[k]} is asked for twice.");
                }
            }
        }

        if (!(Tolerance > 0 && Tolerance < 1))
        {
            throw WickException.From($"The tolerance must be above 0 and below 1, but is {Tolerance}.");
        }

        if (Accuracy is { } accuracy && !(accuracy > 0 && double.IsFinite(accuracy)))
        {
            throw WickException.From($"The accuracy must be a number above 0, but is {accuracy}.");
        }

        if (MaxSweeps < 0 || Samples < 0)
        {
            throw new WickException($"The number of {(Samples < 0 ? "samples" : "sweeps")} cannot be negative.");
        }
    }
}
