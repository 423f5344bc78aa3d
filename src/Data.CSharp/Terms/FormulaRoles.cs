using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Data.Targets;
using Wick.Numeric;

namespace Wick.Data.Terms;

/// <summary>Gives a table's columns their roles in a regression.</summary>
internal static class FormulaRoles
{
    /// <summary>The formula, and roles whose features are its variables and then its groups.</summary>
    public static (Formula Formula, ColumnRoles Roles) Assign(
        Table table, ModelDescription description, FactorChoice factor, Action<string> warn)
    {
        if (!factor.OpenParameters.Contains("y"))
        {
            throw new WickException($"A regression gives its response to the factor's y, but {factor.Name} has no y "
                + "that is left to give.");
        }

        if (description.Formula is not { } text)
        {
            var all = ColumnRoles.ForTraining(table, factor.OpenParameters, description, warn);
            var sum = new TermSum([.. all.Features.Select(column => new[] { column })], HasIntercept: true);
            return (new Formula(all.Target!, null, sum, [], []), all);
        }

        Formula formula = FormulaParser.Parse(text, table, []);
        if (description.Target is { } target && table.Get(target) != formula.Response)
        {
            throw new WickException($"`Target` names {table.Get(target)}, but the formula has {formula.Response}.");
        }

        string[] open = [.. factor.OpenParameters.Where(name => formula.Trials is null || name != ColumnRoles.Trials)];
        if (formula.Trials is not null && open.Length == factor.OpenParameters.Length)
        {
            throw new WickException($"cbind gives the factor's {ColumnRoles.Trials}, but {factor.Name} has none left to give. "
                + "Use `Factor = binomial`.");
        }

        description = description with { Target = NameOf(formula.Response) };
        if (formula.HasDot)
        {
            formula = FormulaParser.Parse(text, table, Others(formula, table, description, open, warn));
        }
        else if (description.Features is not null)
        {
            throw new WickException("`Features` says what a formula's '.' stands for, but this formula has none.");
        }

        Column[] used = [.. formula.Variables, .. formula.Groups];
        var roles = ColumnRoles.ForTraining(table, open, Using(description, table, used), warn);
        if (formula.Trials is { } trials)
        {
            roles.Parameters[ColumnRoles.Trials] = trials;
        }

        return (formula, roles with { CountsFailures = formula.CountsFailures });
    }

    /// <summary>What '.' stands for: the columns that would be features, less those with another role.</summary>
    private static Column[] Others(
        Formula formula, Table table, ModelDescription description, string[] open, Action<string> warn)
    {
        Column[] taken =
        [
            .. formula.Groups, .. formula.Offsets.Select(offset => offset.Column), .. formula.Removed,
            .. new[] { formula.Trials }.OfType<Column>(),
        ];
        ModelDescription rest = description with
        {
            Ignore = [.. description.Ignore, .. taken.Select(NameOf)],
            Categorical = [.. description.Categorical.Where(name => !taken.Contains(table.Get(name)))],
        };
        return ColumnRoles.ForTraining(table, open, rest, warn).Features;
    }

    /// <summary>
    /// A column of levels that the formula leaves out is no fault, so that flags can serve many formulas.
    /// </summary>
    private static ModelDescription Using(ModelDescription description, Table table, Column[] used) => description with
    {
        Features = Array.ConvertAll(used, NameOf),
        Categorical = [.. description.Categorical.Where(name => used.Contains(table.Get(name)))],
    };

    private static string NameOf(Column column) =>
        string.IsNullOrEmpty(column.Heading) ? $"{column.Number}" : column.Heading;
}
