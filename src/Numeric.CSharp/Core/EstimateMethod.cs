namespace Wick.Numeric;

/// <summary>Where the best estimate of log Z comes from.</summary>
public enum EstimateMethod
{
    /// <summary>EP and its second-order correction.</summary>
    CorrectedEP,

    /// <summary>EP alone, because it did not converge or no correction was asked for.</summary>
    PlainEP,

    /// <summary>Sampling, whose standard error was below the correction's estimated error.</summary>
    Sampling,

    /// <summary>A closed form or a deterministic quadrature.</summary>
    Quadrature,

    /// <summary>A sum over branches in which some spins are fixed, each solved by corrected EP.</summary>
    Conditioning,

    /// <summary>
    /// A sum over every state, by elimination or one by one, or an integral over a rank of one or two.
    /// </summary>
    Exact,
}
