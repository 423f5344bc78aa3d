using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Fitting;
using Wick.Numeric.Propagation;
using Wick.Numeric.Terms;
using static Wick.Numeric.Inference.PairSolver;

namespace Wick.Data.Terms;

/// <summary>Reads the formula of one of the factor's parameters, such as scale ~ x.</summary>
internal static class SecondFormula
{
    /// <summary>The parameter that has a formula; null if none has.</summary>
    public static string? ParameterOf(ModelDescription description) =>
        description.ParameterFormula is not { } text ? null
        : text.Split('~', 2, StringSplitOptions.TrimEntries) is [[_, ..] name, _] ? name
        : throw new WickException(
            $"The second formula, {Prose.Quoted(text)}, must name a parameter of the factor, as in scale ~ x.");

    /// <summary>The description with a value that holds the parameter's place, so that nothing else gives it.</summary>
    public static ModelDescription Reserving(ModelDescription description)
    {
        if (ParameterOf(description) is not { } name)
        {
            return description;
        }

        description = description with { Factor = description.Factor ?? (name == "scale" ? "gaussian" : null) };
        string? fault = description.Formula is null ? "the response needs a `Formula` too."
            : description.Factor is null ? "name the `Factor` that has such a parameter."
            : description.Factor is TargetModel.Ordinal or TargetModel.OrdinalLogit or TargetModel.Multinomial
                ? $"the factor cannot be {description.Factor}."
            : description.Parameters.ContainsKey(name) || description.Learn.Contains(name)
                || description.Bind?.ContainsKey(name) == true ? "`Parameters`, `Learn` and `Bind` must not name it."
            : null;
        var link = new ParameterLink(
            fault is null ? Find(FactorChoice.Of(description).Kind, name) : throw Refusal(name, fault));
        double usual = link.Parameter.Default is { } value && double.IsFinite(link.Predictor(value))
            ? value
            : link.Value(0);
        return description with { Parameters = description.Parameters.Append(new(name, usual)).ToDictionary() };
    }

    /// <summary>The parameter's terms, as a formula with the model's response.</summary>
    public static Formula? Parse(
        ModelDescription description, FormulaResponse response, Table table, Action<string> warn)
    {
        if (ParameterOf(description) is not { } name)
        {
            return null;
        }

        Formula formula;
        try
        {
            formula = FormulaRoles.Parse($"{response} ~{description.ParameterFormula!.Split('~', 2)[1]}", table);
        }
        catch (WickException failure)
        {
            throw new WickException($"In the formula of {name}, read with the response: {failure.Message}", failure);
        }

        Array.ForEach(formula.Warnings, warn);
        return formula is not { HasDot: false, Offsets: [], Calls: [] }
            ? throw Refusal(name, "that takes columns and random effects, but no '.', offset, smooth, series or map.")
            : formula is { Fixed.Count: 0, Random: [] } ? throw Refusal(name, "that needs a term.")
            : formula;
    }

    /// <summary>The second predictor, and its scale, given that of the first.</summary>
    public static (SecondPredictor Predictor, LatentUnits Units) Predictor(
        SecondCode code, TrainingData data, LatentUnits first)
    {
        string name = code.Parameter;
        if (data.Selection.Weights is not null || data.Likelihood.Columns.ContainsKey(ColumnRoles.Precision))
        {
            throw Refusal(name, "rows cannot have weights or precisions. Repeat a row instead.");
        }

        FactorChoice factor = data.Target.Factor ?? throw Refusal(name, "the model needs a `Factor`.");
        var link = new ParameterLink(Find(factor.Kind, name), first.Unit);

        // The scale of additive noise is in y's units, so its default says nothing.
        double centre = first.Observation is { IsNoise: true } noise && noise.Scale == name
            && link.Predictor(first.Unit) is var own && double.IsFinite(own) ? own : 0;
        double start = centre != 0 ? centre : link.Predictor(factor.Settings.GetValueOrDefault(name, link.Value(0)));
        return (new SecondPredictor(link, code.FirstTerm, start), new LatentUnits(null, centre, 1));
    }

    private static KindParameter Find(FactorKind kind, string name)
    {
        string[] names = [.. kind.Parameters.Where(entry => entry.CanBeLearned).Select(entry => entry.Name)];
        return names.Contains(name) ? kind.Parameters[kind.IndexOf(name)] : throw new WickException(
            $"The second formula is for {Prose.Quoted(name)}, but the factor {kind.Name} has "
            + (names is [] ? "no parameter that can have one." : $"only {Prose.List(names, most: 12)} to give one to.")
            + Spelling.Suggest(name, names));
    }
}
