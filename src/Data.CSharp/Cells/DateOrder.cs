namespace Wick.Data;

/// <summary>How to read a date such as 01/02/2024.</summary>
public enum DateOrder
{
    /// <summary>Day, month, year: the first of February.</summary>
    Dmy,

    /// <summary>Month, day, year: the second of January.</summary>
    Mdy,
}
