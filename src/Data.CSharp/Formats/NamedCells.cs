using Wick.Data.Cells;

namespace Wick.Data.Formats;

/// <summary>A column as a format's reader gives it. The heading is null if the format has none.</summary>
internal readonly record struct NamedCells(string? Heading, CellSource Cells);
