using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Models;

/// <summary>Copies and checks what callers pass in. Messages name an entry as it would be indexed, from 0.</summary>
internal static class Inputs
{
    /// <summary>A matrix of finite numbers.</summary>
    public static Block<double> Matrix(double[,] values, string name)
    {
        ArgumentNullException.ThrowIfNull(values, name);
        var block = Block<double>.Create(values.GetLength(0), values.GetLength(1));
        for (int i = 0; i < block.Rows; i++)
        {
            for (int j = 0; j < block.Columns; j++)
            {
                block[i, j] =
                    double.IsFinite(values[i, j]) ? values[i, j] : throw NotFinite($"{name}[{i}, {j}]", values[i, j]);
            }
        }

        return block;
    }

    /// <summary>A symmetric matrix. Mirror entries that differ only by rounding are replaced by their mean.</summary>
    public static Block<double> Symmetric(double[,] values, string name)
    {
        ArgumentNullException.ThrowIfNull(values, name);
        if (values.GetLength(0) != values.GetLength(1) || values.Length == 0)
        {
            throw new WickException(
                $"{name} must be square and not empty, but has {values.GetLength(0)} rows and {values.GetLength(1)} "
                    + "columns.");
        }

        Hardware.RequireMemory(values.GetLength(0));
        Block<double> block = Matrix(values, name);
        for (int j = 0; j < block.Columns; j++)
        {
            for (int i = j + 1; i < block.Rows; i++)
            {
                double below = block[i, j], above = block[j, i];
                if (below == above)
                {
                    continue;
                }

                double diagonal = Math.Sqrt(Math.Abs(block[i, i])) * Math.Sqrt(Math.Abs(block[j, j]));
                if (!DifferByRounding(below, above, diagonal > 0 ? diagonal : Math.Max(1e-6, Math.Abs(below))))
                {
                    throw WickException.From(
                        $"{name} is not symmetric: {name}[{j}, {i}] is {above} but {name}[{i}, {j}] is {below}.");
                }

                block[i, j] = block[j, i] = (below + above) / 2;
            }
        }

        return block;
    }

    /// <summary>A vector of the given length, without NaN. Null stands for zeros.</summary>
    public static double[] Vector(IEnumerable<double>? values, int length, string name, bool allowInfinite = false)
    {
        double[] vector =
            values is null ? new double[length] : values is double[] array ? (double[])array.Clone() : [.. values];
        RequireCount(vector.Length, length, name);
        for (int i = 0; i < length; i++)
        {
            if (double.IsNaN(vector[i]) || (!allowInfinite && double.IsInfinity(vector[i])))
            {
                throw NotFinite($"{name}[{i}]", vector[i]);
            }
        }

        return vector;
    }

    public static Factor[] Factors(IEnumerable<Factor> factors, int length)
    {
        ArgumentNullException.ThrowIfNull(factors);
        Factor[] array = [.. factors];
        RequireCount(array.Length, length, nameof(factors));
        int missing = Array.IndexOf(array, null);
        return missing < 0 ? array : throw new WickException($"factors[{missing}] is null.");
    }

    /// <summary>Classes or levels, each from 0 to below their count.</summary>
    public static int[] Levels(IEnumerable<int> levels, int length, int count, string name)
    {
        ArgumentNullException.ThrowIfNull(levels, name);
        int[] values = [.. levels];
        RequireCount(values.Length, length, name);
        int bad = Array.FindIndex(values, level => level < 0 || level >= count);
        return count < 2 ? throw new WickException($"There must be two kinds of {name} or more, but there are {count}.")
            : bad < 0 ? values
            : throw new WickException($"{name}[{bad}] is {values[bad]}, but must be from 0 to {count - 1}.");
    }

    /// <summary>How many times each factor counts.</summary>
    public static double[] Powers(IEnumerable<double> powers, int length)
    {
        ArgumentNullException.ThrowIfNull(powers);
        double[] values = Vector(powers, length, nameof(powers));
        int bad = Array.FindIndex(values, power => power <= 0);
        return bad < 0 ? values : throw WickException.From($"powers[{bad}] is {values[bad]}, but must be above zero.");
    }

    /// <summary>Every site's precision and then every shift; null if there are no numbers.</summary>
    public static Sites? Sites(IEnumerable<double> sites, int length)
    {
        double[] numbers = [.. sites];
        if (numbers.Length == 0)
        {
            return null;
        }

        var start = new Sites(length);
        Vector(numbers, start.Parameters.Length, nameof(sites)).CopyTo(start.Parameters, 0);
        return start;
    }

    /// <summary>The options to use with these factors.</summary>
    public static InferenceOptions Options(InferenceOptions? options, Factor[] factors)
    {
        int highestOrder = int.MaxValue;
        foreach (Factor factor in factors)
        {
            highestOrder = Math.Min(highestOrder, factor.MaxOrder);
        }

        options ??= new InferenceOptions();
        options.Validate(highestOrder);
        return options;
    }

    private static void RequireCount(int count, int expected, string name)
    {
        if (count != expected)
        {
            throw new WickException(
                $"{name} has {count} {(count == 1 ? "entry" : "entries")}, but there are {expected} variables.");
        }
    }

    private static WickException NotFinite(string place, double value) =>
        new(
            $"{place} is {(double.IsNaN(value) ? "NaN" : "infinite")}, but must be a "
                + $"{(double.IsNaN(value) ? "" : "finite ")}number.");

    /// <summary>
    /// True for noise of single precision, or for one unit in the last printed digit if that is the third or later.
    /// </summary>
    private static bool DifferByRounding(double a, double b, double scale)
    {
        double difference = Math.Abs(a - b), unit = Math.Pow(10, Math.Round(Math.Log10(difference)));
        bool OnGrid(double x) => Math.Abs(x / unit - Math.Round(x / unit)) < 1e-6;
        return difference <= 1e-6 * scale
            || (difference <= 1.001e-3 * scale && difference < 1.001 * unit && OnGrid(a) && OnGrid(b));
    }
}
