using System.Globalization;
using System.Text.RegularExpressions;
using MathNet.Numerics;
using Wick.Numeric.Special;

namespace Wick.Numeric.Learning;

/// <summary>The prior of one hyperparameter.</summary>
/// <param name="Text">How it is written.</param>
/// <param name="LogDensity">The log of its density, which is normalized over the parameter's range.</param>
internal sealed partial record Law(string Text, Func<double, double> LogDensity)
{
    /// <summary>
    /// The sd of the log of a positive parameter, by default: a factor of 150 either way is likely enough.
    /// </summary>
    private const double LogSpread = 2.5;

    /// <summary>The sd of a parameter without bounds, by default, in its units.</summary>
    private const double PlainSpread = 10;

    private const string Known =
        "half-normal(sd), half-cauchy(scale), half-t(df, scale), exponential(rate), gamma(shape, rate), "
        + "log-normal(median, sd), normal(mean, sd) and lkj(eta)";

    public static Law Flat { get; } = new("flat", _ => 0);

    /// <summary>A weak, proper prior that suits the parameter's range.</summary>
    public static Law DefaultFor(Unknown unknown) => unknown switch
    {
        { Prior: { } own } => own,
        { Lower: var low, Upper: var high } when double.IsFinite(high - low) =>
            new(Written("uniform", [low, high]), _ => -Math.Log(high - low)),
        { Lower: >= 0 } => Of("log-normal", [Rounded(unknown.Start), LogSpread], unknown),
        _ => Of("normal", [Rounded(unknown.Start), Rounded(PlainSpread * unknown.Unit)], unknown),
    };

    /// <summary>For an sd whose scale is a guess: flat near zero, with a tail that data can overrule.</summary>
    public static Law HalfT(Unknown unknown, double scale, double df = 3) =>
        Of("half-t", [df, Rounded(scale)], unknown);

    /// <summary>For an sd whose scale the data show.</summary>
    public static Law Exponential(Unknown unknown, double mean) => Of("exponential", [Rounded(1 / mean)], unknown);

    /// <summary>Flat in the log, over the whole range that is searched.</summary>
    public static Law LogUniform(Unknown unknown)
    {
        var (low, high) = (unknown.Value(unknown.Bounds.Lowest), unknown.Value(unknown.Bounds.Highest));
        return new(Written("log-uniform", [Rounded(low), Rounded(high)]), x => -Math.Log(x * Math.Log(high / low)));
    }

    /// <summary>Reads a law such as half-normal(2), and cuts it to the parameter's range.</summary>
    /// <exception cref="WickException">The text is no law, or none for this parameter.</exception>
    public static Law Parse(string text, Unknown unknown)
    {
        Match call = Call().Match(text);
        double[] numbers = [.. call.Groups["numbers"].Value.Split(',').Select(number =>
            double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? value
                : double.NaN)];
        return Of(call.Groups["name"].Value.ToLowerInvariant().Replace('_', '-'), numbers, unknown, text);
    }

    private static Law Of(string name, double[] numbers, Unknown unknown, string? text = null)
    {
        WickException Refusal(string why) => new($"The prior '{text}' of {unknown.Name} {why}");
        if (Shape(name, numbers, unknown.LkjOffset ?? 0) is not var (logDensity, below))
        {
            throw Refusal($"is not one that Wick knows. The laws are {Known}.");
        }

        if (numbers.Where((number, k) => !double.IsFinite(number) || (number <= 0 && (name, k) != ("normal", 0))).Any())
        {
            throw Refusal("needs finite numbers above 0.");
        }

        if (name == "lkj" != unknown.LkjOffset is not null)
        {
            throw Refusal(name == "lkj" ? "is only for correlations." : "must be lkj(eta), as it is a correlation.");
        }

        if (name is not ("lkj" or "normal") && unknown.Lower < 0)
        {
            throw Refusal("allows no value below 0, though the parameter does. Give it normal(mean, sd).");
        }

        double mass = (double.IsFinite(unknown.Upper) ? below(unknown.Upper) : 1)
            - (double.IsFinite(unknown.Lower) ? below(unknown.Lower) : 0);
        double logMass = mass > 0 ? Math.Log(mass) : throw Refusal("has no mass in that parameter's range.");
        return new Law(Written(name, numbers), x => logDensity(x) - logMass);
    }

    /// <summary>The log density, perhaps but for a constant factor, and its integral up to a value.</summary>
    private static (Func<double, double> LogDensity, Func<double, double> Below)? Shape(
        string name, double[] numbers, double lkjOffset) => (name, numbers) switch
        {
            ("normal", [var mean, var sd]) =>
                (x => Normal.LogPdf((x - mean) / sd) - Math.Log(sd), x => Normal.Cdf((x - mean) / sd)),
            ("half-normal", [var sd]) => Shape("normal", [0, sd], 0),
            ("half-cauchy", [var scale]) => Shape("half-t", [1, scale], 0),
            ("half-t", [var df, var scale]) => (
                x => -(df + 1) / 2 * Math.Log(1 + x * x / (df * scale * scale)) - Math.Log(scale * Math.Sqrt(df))
                    - SpecialFunctions.BetaLn(df / 2, 0.5),
                x => x > 0
                    ? 1 - SpecialFunctions.BetaRegularized(df / 2, 0.5, df / (df + Math.Pow(x / scale, 2))) / 2
                    : 0.5),
            ("exponential", [var rate]) => Shape("gamma", [1, rate], 0),
            ("gamma", [var shape, var rate]) => (
                x => shape * Math.Log(rate * x) - rate * x - Math.Log(x) - SpecialFunctions.GammaLn(shape),
                x => x > 0 ? SpecialFunctions.GammaLowerRegularized(shape, rate * x) : 0),
            ("log-normal", [var median, var sd]) => (
                x => Normal.LogPdf(Math.Log(x / median) / sd) - Math.Log(sd * x),
                x => x > 0 ? Normal.Cdf(Math.Log(x / median) / sd) : 0),

            // Under LKJ the partial correlations are independent, each a symmetric beta on (−1, 1).
            ("lkj", [var eta]) => (
                r => (eta + lkjOffset - 1) * Math.Log((1 - r) * (1 + r))
                    - SpecialFunctions.BetaLn(eta + lkjOffset, 0.5),
                r => r > 0 ? 1 : 0),
            _ => null,
        };

    private static string Written(string name, double[] numbers) =>
        $"{name}({string.Join(", ", numbers.Select(number => number.ToString("g6", CultureInfo.InvariantCulture)))})";

    /// <summary>To two digits, so that the prior that is printed is the one that is used.</summary>
    private static double Rounded(double value) =>
        double.Parse(value.ToString("e1", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^\s*(?<name>[A-Za-z_-]+)\s*\((?<numbers>[^()]*)\)\s*$")]
    private static partial Regex Call();
}
