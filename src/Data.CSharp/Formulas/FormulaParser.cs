using Wick.Data.Formulas.Syntax;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Formulas;

/// <summary>Reads a model formula as R and lme4 do: its response, and its terms of each kind.</summary>
internal sealed class FormulaParser
{
    /// <summary>The call that gives successes and failures.</summary>
    public const string Counts = "cbind";

    private const string Offset = "offset";

    /// <summary>Each grouping has its own weights, so no model that can be fitted has more.</summary>
    private const int MostGroupings = 100;

    private readonly FormulaText text;
    private readonly Column[] others;
    private readonly IReadOnlyList<TermForm> forms;
    private readonly Variables variables;
    private readonly FormulaResponse response;
    private readonly List<RandomTerm> random = [];
    private readonly List<TermCall> calls = [];
    private readonly List<Variable> offsets = [];
    private readonly List<string> warnings = [];
    private Variable[]? dot;

    private FormulaParser(
        FormulaText text, Expression left, Table table, Column[] others, IReadOnlyList<TermForm> forms)
    {
        (this.text, this.others, this.forms) = (text, others, forms);
        variables = new Variables(text, table, [Counts, Offset, .. forms.Select(form => form.Name)]);
        response = ResponseOf(left);
    }

    /// <summary>
    /// Parses a formula in which '.' stands for some columns, and which may have terms of some forms.
    /// </summary>
    /// <exception cref="WickException">It is not understood. The message names the place.</exception>
    public static Formula Parse(string formula, Table table, Column[] others, IReadOnlyList<TermForm> forms)
    {
        var text = new FormulaText(formula);
        var (left, right) = ExpressionParser.Sides(text);
        return new FormulaParser(text, left, table, others, forms).Whole(right);
    }

    /// <summary>The formula that has each of some columns as a term.</summary>
    public static Formula Of(Table table, Column response, Column[] features)
    {
        var variables = new Variables(new FormulaText(""), table, []);
        return new Formula(
            new FormulaResponse(variables.Of(response)),
            new TermSum([.. features.Select(column => new[] { variables.Of(column) })], HasIntercept: true));
    }

    /// <summary>Whether these are the brackets of a random effect.</summary>
    public static bool IsRandom(Call brackets) =>
        brackets is { IsOperator: true, Function: "(" }
            && brackets[0] is Call bar && (bar.Joins("|") || bar.Joins("||"));

    private Formula Whole(Expression right)
    {
        var algebra = new TermAlgebra(text, Piece, warnings.Add);
        return new Formula(response, algebra.Expand(right))
        {
            // As with any term, writing one twice changes nothing.
            Random = [.. random],
            Calls = [.. calls.DistinctBy(call => $"{call}")],
            Offsets = [.. offsets.Distinct()],
            HasDot = dot is not null,
            Removed = [.. algebra.Removed.Select(variable => variable.Bare).OfType<Column>()],
            Warnings = [.. warnings],
        };
    }

    /// <summary>In cbind(y, n - y) the trials are n, so they are known in a table to predict that lacks y.</summary>
    private FormulaResponse ResponseOf(Expression left)
    {
        if (left is not Call { Function: Counts } pair)
        {
            return new FormulaResponse(variables.Of(left, isResponse: true));
        }

        const string Advice = "a binomial response is written cbind(successes, failures) or cbind(y, n - y).";
        Variable y = pair.Arguments.Count == 2 ? variables.Of(pair[0]) : throw text.Error(pair.Start, Advice);
        Variable failures = variables.Of(pair[1]);
        Variable? trials = failures.Expression is Call less && less.Joins("-") && $"{less[1]}" == $"{y}"
            && less[0] is not Numeral ? variables.Of(((Call)pair[1])[0]) : null;
        return (trials ?? failures) != y
            ? new FormulaResponse(y, trials ?? failures, CountsFailures: trials is null)
            : throw text.Error(pair[1].Start, Advice);
    }

    /// <summary>The variables of a piece of the sum; null if it is a term of another kind, which is noted.</summary>
    private Variable[]? Piece(Expression piece)
    {
        switch (piece)
        {
            case Call brackets when IsRandom(brackets):
                AddRandom((Call)brackets[0]);
                return null;
            case Call { Function: Offset } offset:
                offsets.Add(offset.Arguments is [var only]
                    ? Predictor(only.Value)
                    : throw text.Error(offset.Start, "an offset is one expression, as in offset(log(time))."));
                return null;
            case Call call when forms.FirstOrDefault(form => form.Name == call.Function) is { } form:
                calls.Add(new TermCall(form, call, text, Predictor, Combination));
                return null;
            default:
                return Columns(piece);
        }
    }

    private Variable[] Columns(Expression piece) => piece switch
    {
        Dot => dot ??= Array.ConvertAll(others, variables.Of),
        Call bar when bar.Joins("|") || bar.Joins("||") =>
            throw text.Error(bar.Start, "a random effect needs brackets of its own, as in (1 | g)."),
        Call brackets when IsRandom(brackets) =>
            throw text.Error(brackets.Start, "a random effect cannot hold another one."),
        Quoted => throw text.Error(piece.Start, "a column's name goes between backticks, not quotation marks."),
        _ => [Predictor(piece)],
    };

    private void AddRandom(Call bar)
    {
        TermSum effects = new TermAlgebra(text, Columns, warnings.Add).Expand(bar[0]);
        if (effects.Count == 0 && dot is not [])
        {
            throw text.Error(bar.Start, "this random effect has no term.");
        }

        random.AddRange(Groupings(bar[1]).Select(group => new RandomTerm(effects, group, bar.Joins("|"))));
        if (random.Count > MostGroupings)
        {
            throw text.Error(bar.Start, $"the formula has more than {MostGroupings} random effects.");
        }
    }

    /// <summary>a/b stands for the groups a and b:a, as lme4 names them.</summary>
    private List<Variable[]> Groupings(Expression group)
    {
        Values.Evaluation.CheckDepth(group, text);
        if (group is Call { IsOperator: true, Function: "(" } brackets)
        {
            return Groupings(brackets[0]);
        }

        if (group is not Call nested || !nested.Joins("/"))
        {
            return [Combination(group)];
        }

        List<Variable[]> outer = Groupings(nested[0]);
        return [.. outer, .. Groupings(nested[1]).Select(inner => inner.Union(outer[^1]).ToArray())];
    }

    private Variable[] Combination(Expression group) => group switch
    {
        Call { IsOperator: true, Function: "(" } brackets => Combination(brackets[0]),
        Call both when both.Joins(":") => [.. Combination(both[0]).Union(Combination(both[1]))],
        Call { IsOperator: true, Function: "+" or "*" } =>
            throw text.Error(group.Start, "crossed groups each need their own brackets: (1 | a) + (1 | b)."),
        Call { IsOperator: true, Function: "-" or "/" or "^" or "%in%" or "|" or "||" } or Dot =>
            throw text.Error(group.Start, "a group is a column, or several joined by ':'."),
        _ => [Predictor(group)],
    };

    private Variable Predictor(Expression expression) =>
        variables.Of(expression) is var variable && variable != response.Y ? variable : throw text.Error(
            expression.Start, $"{Prose.Quoted($"{variable}")} is the response, so it cannot also be a predictor.");
}
