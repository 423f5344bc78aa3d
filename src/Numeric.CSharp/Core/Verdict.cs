namespace Wick.Numeric;

/// <summary>How far a result can be trusted.</summary>
public enum Verdict
{
    /// <summary>The estimated error of log Z is at most 0.1.</summary>
    Reliable,

    /// <summary>The estimated error of log Z is at most 1.</summary>
    Rough,

    /// <summary>The estimated error is larger, or EP did not converge.</summary>
    Unreliable,
}
