namespace Wick.Data;

/// <summary>What a file may leave in doubt. A reader that needs one of these says so.</summary>
public sealed record TableOptions
{
    /// <summary>The decimal mark of a text file. By default its numbers show it.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The sheet of a workbook. By default it is the first visible one that holds anything.</summary>
    public string? Sheet { get; init; }
}
