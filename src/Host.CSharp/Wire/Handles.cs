using System.Collections.Concurrent;

namespace Wick.Host.Wire;

/// <summary>Objects that outlive a call, under numbers that the caller chose and will release.</summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<long, object> Kept = [];

    public static void Keep(long handle, object value) => Kept[handle] = value;

    public static T Get<T>(long handle) => (T)Kept[handle];

    public static void Release(long handle) => Kept.TryRemove(handle, out _);
}
