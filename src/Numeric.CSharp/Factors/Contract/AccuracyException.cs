namespace Wick.Numeric;

/// <summary>A factor has no accurate answer for a cavity, and refuses to give an inaccurate one.</summary>
/// <param name="message">The factor, the cavity and what to try.</param>
public sealed class AccuracyException(string message) : WickException(message);
