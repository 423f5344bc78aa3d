namespace Wick.Numeric.Tests.Factors;

/// <summary>Named factors with ordinary parameters.</summary>
internal static class Typical
{
    /// <summary>
    /// The factor with its defaults, 1 or 0.3 where there is none, and any settings such as "y=3 nu=2".
    /// </summary>
    public static Factor Of(string name, string settings = "")
    {
        FactorKind kind = FactorKinds.Find(name)!;
        return kind.Create(
        [
            .. kind.Parameters.Select(entry => (entry.Name, entry.Default ?? (entry.Admits(1) ? 1 : 0.3))),
            .. settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(setting => setting.Split('='))
                .Select(pair => (pair[0], double.Parse(pair[1], System.Globalization.CultureInfo.InvariantCulture))),
        ]);
    }

    public static Observation Observed(Factor factor) => Observation.Of(factor.GetKind()!, factor.ParameterValues());
}
