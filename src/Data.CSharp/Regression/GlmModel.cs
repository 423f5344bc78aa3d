using Wick.Data.Assembly;
using Wick.Data.Cells;
using Wick.Data.Formulas;
using Wick.Data.Regression;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>A regression or mixed model of a table, ready to fit. It is immutable, and safe to share.</summary>
public sealed class GlmModel
{
    private readonly Func<InferenceOptions?, CancellationToken, SolvedRegression> fit;

    /// <summary>Finds the formula's columns in the table, and codes them as R does.</summary>
    /// <param name="table">The training data.</param>
    /// <param name="description">The model. By default it is the last column on all the others.</param>
    /// <exception cref="WickException">The description is wrong, or does not suit the table.</exception>
    public GlmModel(Table table, ModelDescription? description = null)
        : this(table, description ?? new ModelDescription(), warn: null)
    {
    }

    /// <summary>For a caller that wants warnings as they arise.</summary>
    internal GlmModel(Table table, ModelDescription description, Action<string>? warn)
    {
        ArgumentNullException.ThrowIfNull(table);
        List<string> warnings = [.. table.Warnings];
        (Description, Warnings) = (description, warnings.AsReadOnly());
        warn += warnings.Add;
        description = WithDefaults(table, description);
        var factor = FactorChoice.Of(description);
        var (formula, roles) = FormulaRoles.Assign(table, description, factor, warn);
        int variables = formula.Variables.Length;
        Data = new TrainingData(
            roles, description with { Learn = ToLearn(description, factor, roles) }, factor, warn,
            (column, place, rows) => Code(table, column, isGroup: place >= variables, rows, description, warn));
        Check(formula, warn);
        Design = new CodedDesign(DesignCode.Of(formula, Data.Coding.Features), Data.Features);
        RegressionRows given =
            Design.TrainingRows(Data.Count, GivenSds(), SolvedRegression.Places(roles, Data.Selection));
        if (given.RandomEffects.FirstOrDefault(effect => effect is { LevelCount: 1, Sd: null }) is { } single)
        {
            throw new WickException($"{single.Name} has only one level, so its sd cannot be learned. "
                + $"Leave it out, or give `GroupSd[{single.Name}] = VALUE`.");
        }

        fit = new RegressionSetup(
            Data.Target, Design, given, Data.Targets!, Data.Factors, Data.Selection.Weights, description.PriorSd)
            .Prepare();
    }

    /// <summary>What was asked for.</summary>
    public ModelDescription Description { get; }

    /// <summary>The formula, with its terms multiplied out.</summary>
    public string Formula => Design.Code.Formula;

    /// <summary>The table's warnings, and what had to be decided about its columns and missing cells.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal TrainingData Data { get; }

    internal CodedDesign Design { get; }

    /// <summary>Learns the sds and parameters that have no value, then runs and corrects EP.</summary>
    /// <exception cref="WickException">The options are wrong, or the model does not fit in memory.</exception>
    public GlmFit Fit(InferenceOptions? options = null, CancellationToken cancellationToken = default) =>
        new(this, fit(options, cancellationToken), options ?? new InferenceOptions());

    internal NewData Code(Table table, Action<string> warn) => new(table, Description, Data.Coding, Data.Target, warn);

    private static ModelDescription WithDefaults(Table table, ModelDescription description) =>
        description is not
        { Kernel: "se", Lengthscale: null, Amplitude: null, Ard: false, PriorMean: null, Inducing: null }
            ? throw new WickException("A regression has no kernel and no `PriorMean`. Its formula gives its terms.")
        : description is { Factor: null, Formula: { } text } && FormulaParser.Parse(text, table, []).Trials is not null
            ? description with { Factor = "binomial" }
        : description;

    /// <summary>
    /// As in R, the spread of a known family and an ordinal's cuts are estimated unless they are given.
    /// </summary>
    private static string[] ToLearn(ModelDescription description, FactorChoice factor, ColumnRoles roles)
    {
        // The intercept is the mean.
        string[] asked = [.. description.Learn.Where(name => name != "mean")];
        if (asked.Length > 0 || factor.OwnSource is not null)
        {
            return asked;
        }

        bool IsOpenSpread(KindParameter entry) =>
            (entry.Role == ParameterRole.Scale || entry.Name == TargetChooser.Dispersion)
            && factor.OpenParameters.Contains(entry.Name) && !roles.Gives(entry.Name);

        // A probit's scale would only rescale the coefficients.
        return description.Factor switch
        {
            TargetModel.Ordinal => description.Parameters.Count + roles.Parameters.Count == 0 ? ["cuts"] : [],
            null or "probit" => [],
            _ => [.. factor.Kind.Parameters.Where(IsOpenSpread).Select(entry => entry.Name)],
        };
    }

    private static CodedFeature Code(
        Table table, Column column, bool isGroup, RowSelection rows, ModelDescription description, Action<string> warn)
    {
        bool isCategorical = isGroup || column.TruthValues() is not null
            || description.Categorical.Select(table.Get).Contains(column);
        var feature = CodedFeature.Learn(column, rows, description, isCategorical, warn, keepsRareLevels: true);
        return isGroup
            ? feature with { Code = feature.Code with { IsGroup = true, Means = [0], Centers = [0], Spread = 1 } }
            : feature;
    }

    private void Check(Formula formula, Action<string> warn)
    {
        if (Data.Target.Code is { Form: TargetForm.Multinomial, Levels: { } classes })
        {
            throw new WickException($"A regression has one linear predictor, but {formula.Response} has "
                + $"{classes.Count} classes. If they are ordered, give `Factor = ordinal` or list them with "
                + "`Levels`. If not, a Gaussian process can take them, with a linear kernel if you like.");
        }

        foreach (var (column, code) in formula.Variables.Zip(Data.Coding.Features))
        {
            if (code.Kind != ColumnKind.Numbers && Array.Exists(formula.Offsets, offset => offset.Column == column))
            {
                throw new WickException($"An offset needs numbers, which {column} does not hold.");
            }

            if (code.Levels is [var only])
            {
                warn($"{column.Origin.Name}: {column} is always {Prose.Quoted(only)}, so it explains nothing.");
            }
        }
    }

    /// <summary>
    /// The sd of each random effect, if it is given. The columns of a group may be named in any order.
    /// </summary>
    private double?[] GivenSds()
    {
        static string Sorted(string part) => string.Join(':', part.Split(':', StringSplitOptions.TrimEntries).Order());
        static string Key(string name) => string.Join('|', name.Split('|').Select(Sorted));
        string[] names = [.. Design.Code.Effects.Select(effect => effect.Name)], keys = Array.ConvertAll(names, Key);
        double?[] sds = new double?[names.Length];
        foreach (var (name, sd) in Description.GroupSd ?? new Dictionary<string, double>())
        {
            int g = Array.IndexOf(keys, Key(name));
            string? fault = g < 0
                    ? $"`GroupSd` names {Prose.Quoted(name)}, but the formula has "
                        + (names.Length == 0 ? "no random effect." : $"only {Prose.List(names, most: 12)}.")
                        + Spelling.Suggest(name, names)
                : !(sd >= 0 && double.IsFinite(sd * sd))
                    ? $"`GroupSd[{name}] = {Prose.Number(sd)}`: an sd is finite, and 0 or more."
                : sds[g] is not null ? $"`GroupSd` gives {names[g]} twice."
                : null;
            sds[fault is null ? g : throw new WickException(fault)] = sd;
        }

        return sds;
    }
}
