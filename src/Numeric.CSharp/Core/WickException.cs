namespace Wick.Numeric;

/// <summary>
/// Input that Wick cannot work with. The message names the cause and the place, and is fit to show to a user.
/// </summary>
public class WickException : Exception
{
    /// <summary>Creates the exception with a message for the user.</summary>
    public WickException(string message)
        : base(message)
    {
    }

    /// <summary>Creates the exception with a message for the user and the failure behind it.</summary>
    public WickException(string message, Exception innerException)
        : base(message, innerException)
    {
    }

    /// <summary>Creates the exception from a message whose numbers read the same in every locale.</summary>
    internal static WickException From(FormattableString message) => new(FormattableString.Invariant(message));
}
