namespace Wick.Numeric;

/// <summary>A site that contributes much to the error estimate.</summary>
/// <param name="Site">The site's index, from 0.</param>
/// <param name="Share">Its share of the estimate, from 0 to 1.</param>
public readonly record struct ErrorSource(int Site, double Share);
