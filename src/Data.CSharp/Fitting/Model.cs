using Wick.Data.Columns;
using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Data.Terms;
using Wick.Numeric;
using Wick.Numeric.Fitting;

namespace Wick.Data.Fitting;

/// <summary>A table and a description, read as a setup. It is immutable, and safe to share.</summary>
internal sealed class Model
{
    private Model(
        Table table, ModelDescription description, Action<string>? warn,
        Func<Action<string>, (ColumnRoles, TrainingData, DesignCode)> read)
    {
        ArgumentNullException.ThrowIfNull(table);
        List<string> warnings = [.. table.Warnings];
        (Description, Warnings) = (description, warnings.AsReadOnly());
        warn += warnings.Add;

        if (description.Level is { } level and not (> 0 and < 1))
        {
            throw WickException.From($"`Level` must be a probability above 0 and below 1, but is {level}.");
        }

        (Roles, TrainingData data, DesignCode design) = read(warn);
        design = design with { Centres = ReferencePoint.OfComputed(Roles, data) };
        Setup = new Setup(data, design, FeatureRows.Of(data.Features, Roles, data.Selection, warn));
    }

    public ModelDescription Description { get; }

    /// <summary>The table's warnings, and what had to be decided about its columns and missing cells.</summary>
    public IReadOnlyList<string> Warnings { get; }

    public ColumnRoles Roles { get; }

    public Setup Setup { get; }

    public TrainingData Data => Setup.Data;

    /// <summary>One process term on all the features. A caller may have loaded the factor once for many.</summary>
    public static Model OfKernel(
        Table table, ModelDescription description, Action<string>? warn = null, FactorChoice? factor = null) =>
        new(table, description, warn, say =>
        {
            if (description is not { Formula: null, ParameterFormula: null, PriorSd: null, GroupSd: null, Graph: null })
            {
                throw new WickException(
                    "`Formula`, `PriorSd`, `GroupSd` and `Graph` describe a regression, not a process.");
            }

            factor ??= FactorChoice.Of(description);
            var roles = ColumnRoles.ForTraining(table, factor.OpenParameters, description, say);
            var data = TrainingData.Read(roles, description, factor, say, (column, _, rows) => CodedFeature.Learn(
                column, rows, description, description.Categorical.Select(table.Get).Contains(column), say));
            Kernel kernel = KernelCode.KernelOf(description, data.Coding, say);
            if (ModelChecks.Scales(data, description, kernel) is { } uneven)
            {
                say(uneven);
            }

            var term = new KernelCode
            {
                Kernel = kernel.ToString(),
                LearnsMean = data.Target.LearnsMean,
                Inducing = description.Inducing,
            };
            return (roles, data, new DesignCode { Terms = [term], Constant = description.PriorMean });
        });

    /// <summary>The terms of the description's formula.</summary>
    public static Model OfFormula(Table table, ModelDescription description, Action<string>? warn = null) =>
        new(table, description, warn, say => FormulaReader.Read(table, description, say));

    /// <summary>Codes a table to predict. It needs no fit, so a fault in it costs no time.</summary>
    public NewData Code(Table table, Action<string> warn, bool isPopulation = false) =>
        new(table, Description, Data.Coding, Data.Target, warn, isPopulation);

    /// <exception cref="WickException">The options are wrong, or the model does not fit in memory.</exception>
    public Analysis Fit(InferenceOptions? options, CancellationToken token)
    {
        // A regression's user reads intervals. A process is mostly asked for predictions, and is far more costly.
        bool hasFormula = Setup.Design.Formula is not null;
        bool integrates = Description.Hyperparameters is { } how ? how == Hyperparameters.Integrate : hasFormula;
        if (!integrates && Description.Prior is { Count: > 0 })
        {
            throw new WickException("A `Prior` counts only with `Hyperparameters = integrate`.");
        }

        var intervals = new Intervals(integrates, Description.Level ?? Intervals.UsualLevel, Description.Prior);
        Training training = Setup.Training with
        {
            LearnsCorrected = Description.Objective is { } asked ? asked == Objective.Corrected : hasFormula,
            Intervals = integrates || hasFormula ? intervals with { Accuracy = options?.Accuracy } : null,
        };
        return new Analysis(this, new Fit(Setup, training, intervals.Level, options ?? new(), token));
    }
}
