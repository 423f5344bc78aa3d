using System.Collections;
using System.CommandLine;
using System.Globalization;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary>The options that every command which runs EP shares.</summary>
internal sealed class InferenceFlags : IEnumerable<Option>
{
    private readonly Option<string?> orders =
        Flags.Text("--orders", "3,4", "Cumulant orders of the correction, or 'none' for plain EP.");
    private readonly Option<double?> tolerance =
        Flags.Positive("--tolerance", "Stop when moments match this well (default 1e-6).");
    private readonly Option<int?> maxSweeps =
        Flags.Whole("--max-sweeps", "Give up after this many sweeps (default 1000).", 1);
    private readonly Option<int?> samples =
        Flags.Whole("--samples", "Check the result with this many random draws.", 0);
    private readonly Option<double?> accuracy =
        Flags.Positive("--accuracy", "Work until the error estimate is at most this, by the cheapest way.");
    private readonly Option<int?> seed = Flags.Seed();
    private readonly Option<bool> noErrorEstimate =
        Flags.Switch("--no-error-estimate", "Skip the error estimate, to save time.");
    private readonly Option<bool> fullCovariance =
        Flags.Switch("--full-covariance", "Give covariance matrices as well as variances.");

    public Option<bool> Json { get; } = Flags.Json();

    public Option<string?> Plot { get; } = Flags.Plot();

    public InferenceOptions Read(ParseResult arguments)
    {
        var defaults = new InferenceOptions();
        return new InferenceOptions
        {
            Orders = arguments.GetValue(orders) is { } list ? ReadOrders(list) : defaults.Orders,
            Tolerance = arguments.GetValue(tolerance) ?? defaults.Tolerance,
            MaxSweeps = arguments.GetValue(maxSweeps) ?? defaults.MaxSweeps,
            Samples = arguments.GetValue(samples) ?? defaults.Samples,
            Accuracy = arguments.GetValue(accuracy),
            Seed = arguments.GetValue(seed) ?? defaults.Seed,
            EstimateError = !arguments.GetValue(noErrorEstimate),
            FullCovariance = arguments.GetValue(fullCovariance),
        };
    }

    public IEnumerator<Option> GetEnumerator()
    {
        Option[] all =
            [Json, Plot, accuracy, orders, samples, seed, tolerance, maxSweeps, noErrorEstimate, fullCovariance];
        return ((IEnumerable<Option>)all).GetEnumerator();
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    // Which orders a model can give is the library's business.
    private static int[] ReadOrders(string list) => list is "none" or ""
        ? []
        : [.. list.Split(',').Select(ReadOrder).Distinct().Order()];

    private static int ReadOrder(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int order) && order >= 3
            ? order
            : throw new WickException(
                $"--orders takes whole numbers from 3 up, as in --orders 3,4, but got '{text}'.");
}
