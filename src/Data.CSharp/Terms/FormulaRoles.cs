using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Data.Formulas.Functions;
using Wick.Data.Targets;
using Wick.Numeric;

namespace Wick.Data.Terms;

/// <summary>Gives a table's columns their roles in a regression.</summary>
internal static class FormulaRoles
{
    public static Formula Parse(string text, Table table, params Column[] others) =>
        FormulaParser.Parse(text, table, others, [.. TermKind.All.Select(kind => kind.Form)]);

    /// <summary>The formula, with its variables as columns that have roles.</summary>
    public static ModelFrame Assign(Table table, ModelDescription description, FactorChoice factor, Action<string> warn)
    {
        if (!factor.OpenParameters.Contains("y"))
        {
            throw new WickException($"A regression gives its response to the factor's y, but {factor.Name} has no y "
                + "that is left to give.");
        }

        if (description.Formula is not { } text)
        {
            var all = ColumnRoles.ForTraining(table, factor.OpenParameters, description, warn);
            return new ModelFrame(FormulaParser.Of(table, all.Target!, all.Features), all, description, warn);
        }

        Formula formula = Parse(text, table);
        FormulaResponse response = formula.Response;
        if (description.Target is { } target && !response.Y.Reads.Contains(table.Get(target)))
        {
            throw new WickException(
                $"`Target` names {table.Get(target)}, but the formula has {response.Y.Reads[0]}.");
        }

        string[] filled =
            response.Trials is not null ? [ColumnRoles.Trials] : response.IsSurvival ? Survival.Parameters : [];
        string[] open = [.. factor.OpenParameters.Except(filled)];
        description = description with { Target = NameOf(response.Y.Reads[0]) };
        if (formula.HasDot)
        {
            formula = Parse(text, table, Others(formula, table, description, open, warn));
        }
        else if (description.Features is not null)
        {
            throw new WickException("`Features` says what a formula's '.' stands for, but this formula has none.");
        }

        formula = formula with { Second = SecondFormula.Parse(description, formula.Response, table, warn) };
        Array.ForEach(formula.Warnings, warn);
        var frame = new ModelFrame(
            formula, ColumnRoles.ForTraining(table, open, Using(description, table, formula), warn), description, warn);
        return frame.Roles.Parameters.Keys.Except([.. factor.OpenParameters, ColumnRoles.Precision])
            .FirstOrDefault() is { } lacking
            ? throw new WickException($"{(response.IsSurvival ? Survival.Name : FormulaParser.Counts)} gives the "
                + $"factor's {lacking}, but {factor.Name} has none left to give. "
                + $"Use `Factor = {response.DefaultFactor}`.")
            : frame;
    }

    /// <summary>What '.' stands for: the columns that would be features, less those with another role.</summary>
    private static Column[] Others(
        Formula formula, Table table, ModelDescription description, string[] open, Action<string> warn)
    {
        Column[] taken =
        [
            .. formula.Groups.Concat(formula.Offsets).Concat(formula.Calls.SelectMany(call => call.Inputs))
                .SelectMany(variable => variable.Reads),
            .. formula.Removed, .. formula.Response.Reads,
        ];
        ModelDescription rest = description with
        {
            Ignore = [.. description.Ignore, .. taken.Select(NameOf)],
            Categorical = [.. description.Categorical.Where(name => !taken.Contains(table.Get(name)))],
        };

        // A column that the formula mentions gives no parameter, so '.' has it too.
        IEnumerable<string?> mentioned = formula.Variables.SelectMany(variable => variable.Reads)
            .Select(column => column.Heading).Except(description.Bind?.Keys ?? []);
        string[] claiming = [.. open.Where(name => name == "y" || !mentioned.Contains(name))];
        return ColumnRoles.ForTraining(table, claiming, rest, warn).Features;
    }

    /// <summary>
    /// No column that the formula mentions gives a parameter. A column of levels that it leaves out is no fault, so
    /// that flags can serve many formulas.
    /// </summary>
    private static ModelDescription Using(ModelDescription description, Table table, Formula formula)
    {
        Variable[] predictors = [.. formula.Variables, .. formula.Groups];
        Column[] bare =
            [.. predictors.Select(variable => variable.Bare).OfType<Column>().Except(formula.Response.Y.Reads)];
        Column[] mentioned =
            [.. predictors.SelectMany(variable => variable.Reads), .. formula.Response.Reads, .. formula.Removed];
        return description with
        {
            Features = Array.ConvertAll(bare, NameOf),
            Ignore = [.. description.Ignore, .. mentioned.Select(NameOf)],
            Categorical = [.. description.Categorical.Where(name => bare.Contains(table.Get(name)))],
        };
    }

    private static string NameOf(Column column) =>
        string.IsNullOrEmpty(column.Heading) ? $"{column.Number}" : column.Heading;
}
