namespace Wick.Data;

/// <summary>What stands between a number's whole part and its decimals. The other mark may group thousands.</summary>
public enum DecimalMark
{
    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}
