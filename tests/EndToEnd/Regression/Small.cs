using System.Text.Json;

namespace Wick.EndToEnd.Tests.Regression;

/// <summary>A table of twelve rows, and ways to read a regression's result.</summary>
internal static class Small
{
    public const string Table = """
        y,x,z,f,g,t
        2,0.5,3,b,u,1
        0,-1.2,1,a,u,2
        5,1.1,4,c,v,1.5
        1,0.3,1,a,v,1
        9,1.9,5,b,u,2
        3,0.1,9,c,u,3
        0,-0.7,2,b,v,1
        4,0.8,6,a,v,2
        2,-0.2,5,c,v,2.5
        7,1.4,3,a,u,2
        1,-1.5,5,b,v,3
        3,0.6,8,c,u,1
        """;

    public static string[] Names(this JsonElement result, string list) =>
        [.. result.GetProperty(list).EnumerateArray().Select(entry => entry.GetProperty("name").GetString()!)];

    public static double[] Figures(this JsonElement result, string list, string key) =>
        [.. result.GetProperty(list).EnumerateArray().Select(entry => entry.GetProperty(key).GetDouble())];

    public static string Notes(this JsonElement result) =>
        string.Join(' ', result.GetProperty("notes").EnumerateArray());
}
