using System.Text.Json.Serialization;
using Wick.Data.Cells;

namespace Wick.Data.Columns;

/// <summary>How one column becomes a model's inputs. It is plain data, learned from the training table.</summary>
/// <remarks>
/// A feature's value is its number, its date in days, its time in hours, or the place of its level; NaN if it is
/// missing. Two levels make one input, 0 or 1. More make an input each, scaled so that any two levels are equally far
/// apart, and without standardizing as far as 0 is from 1.
/// </remarks>
internal sealed record FeatureCode
{
    /// <summary>The name of the level that stands for all the rare ones.</summary>
    public const string Rest = "(other)";

    public required string Name { get; init; }

    public required ColumnKind Kind { get; init; }

    /// <summary>The order of day and month in the training data, if their spelling left room for two.</summary>
    public DateOrder? DateOrder { get; init; }

    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>Whether the last level is <see cref="Rest"/>, which also takes any new one.</summary>
    public bool HasRest { get; init; }

    /// <summary>Whether the levels have random effects, and are no inputs. A new one then has the place −1.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsGroup { get; init; }

    /// <summary>Each input's mean before it is scaled, which stands in for a missing value.</summary>
    public required IReadOnlyList<double> Means { get; init; }

    /// <summary>What is taken from each input.</summary>
    public required IReadOnlyList<double> Centers { get; init; }

    /// <summary>What each input is then divided by.</summary>
    public required double Spread { get; init; }

    public bool IsConstant { get; init; }

    /// <summary>The number of inputs.</summary>
    public int Width => Means.Count;

    public IEnumerable<string> InputNames() => Width == 1 ? [Name] : Levels.Select(level => $"{Name}={level}");

    /// <summary>One of the inputs for a value.</summary>
    public double Input(double value, int index)
    {
        double unscaled = double.IsNaN(value) ? Means[index]
            : Kind != ColumnKind.Levels ? value
            : value == Levels.Count - Width + index ? 1 : 0;
        return (unscaled - Centers[index]) / Spread;
    }

    /// <summary>A date or a time as people read it; empty if it is missing.</summary>
    public string ShowMoment(double value) => double.IsNaN(value) ? ""
        : Kind == ColumnKind.Dates ? SpelledDate.Show(value)
        : SpelledDate.ShowTime(value);
}
