using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Propagation;

/// <summary>A way to choose EP's next sites.</summary>
internal interface IStepper
{
    /// <summary>How many sweeps may pass without real progress before another way is tried.</summary>
    int Patience { get; }

    /// <summary>
    /// Writes the next sites to try. The workspace was last combined with the current sites, unless retrying.
    /// </summary>
    void Propose(Iterate current, Sites next, bool retrying);

    /// <summary>Judges the evaluated proposal, which is null if it was improper, and adapts the step to it.</summary>
    bool Accept(Iterate current, Iterate? proposed);
}
