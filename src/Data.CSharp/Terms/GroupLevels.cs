using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Text;

namespace Wick.Data.Terms;

/// <summary>
/// The combinations of some features' levels that the training rows have, in order. A row in which one is missing
/// belongs with no other, so it is a level by itself.
/// </summary>
internal sealed class GroupLevels
{
    private const string Missing = "(missing)";

    private readonly IReadOnlyList<int> group;

    /// <summary>
    /// For each feature, the place of every pair of an earlier combination and one of its own levels.
    /// </summary>
    private readonly Dictionary<long, int>[] places;

    public GroupLevels(IReadOnlyList<int> group, CodedFeature[] training)
    {
        (this.group, places) = (group, new Dictionary<long, int>[group.Count]);
        int[] levels = new int[training[group[0]].Values.Length];
        string[] names = [""];
        for (int k = 0; k < group.Count; k++)
        {
            var (code, values) = training[group[k]];
            long[] pairs = Pairs(levels, values), found = [.. pairs.Where(pair => pair >= 0).Distinct().Order()];
            places[k] = found.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
            names = Array.ConvertAll(found, pair => (k == 0 ? "" : $"{names[pair >> 32]}:") + code.Levels[(int)pair]);
            levels = Places(pairs, k);
        }

        int count = names.Length;
        OfTraining = Array.ConvertAll(levels, level => level >= 0 ? level : count++);
        Names = [.. names, .. Enumerable.Repeat(Missing, count - names.Length)];
    }

    public string[] Names { get; }

    /// <summary>The level of each training row.</summary>
    public int[] OfTraining { get; }

    /// <summary>Whether these features are all groups, with no value beyond their levels.</summary>
    public static bool Suit(IReadOnlyList<int> group, CodedFeature[] features) => group.Count > 0 && group.All(place =>
        features.ElementAtOrDefault(place) is { Code: { IsGroup: true, Kind: ColumnKind.Levels } code } feature
        && Array.TrueForAll(feature.Values, value => !(value >= code.Levels.Count)));

    /// <summary>The level of each of some further rows; −1 if it is new, which is said of the named term.</summary>
    public int[] Find(FeatureRows rows, string name)
    {
        int[] levels = Enumerable.Range(0, group.Count).Aggregate(
            new int[rows.Count], (earlier, k) => Places(Pairs(earlier, rows.Features[group[k]].Values), k));
        if (levels.AsSpan().Count(-1) is > 0 and int count)
        {
            rows.Warn(
                $"a new level of {name} is predicted from its prior, in {Prose.Count(count, "row")} of {rows.Count}.");
        }

        return levels;
    }

    private static long[] Pairs(int[] levels, double[] values) =>
        [.. levels.Zip(values, (level, value) => level >= 0 && value >= 0 ? ((long)level << 32) + (int)value : -1)];

    private int[] Places(long[] pairs, int k) => Array.ConvertAll(pairs, pair => places[k].GetValueOrDefault(pair, -1));
}
