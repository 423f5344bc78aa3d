using Wick.Data.Formulas.Syntax;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Formulas.Values;

/// <summary>A function that formulas may call.</summary>
/// <param name="Parameters">The names of its arguments, in R's order; null if it takes any number.</param>
/// <param name="Apply">Its work.</param>
internal sealed record FormulaFunction(string[]? Parameters, Func<Invocation, Value> Apply);

/// <summary>
/// Works out one expression on the rows of a table. In training, it notes what each call learns from them, and then
/// gives an expression with those values written in, as R's predvars are. That one learns nothing from other rows.
/// </summary>
/// <param name="text">The formula, for messages.</param>
/// <param name="find">The function of a call.</param>
/// <param name="read">The value of a name.</param>
/// <param name="warn">Takes warnings.</param>
internal sealed class Evaluation(
    FormulaText text, Func<Call, FormulaFunction> find, Func<Symbol, Value> read, Action<string> warn)
{
    /// <summary>A sum of this many columns is the deepest tree that is plausible, and the stack holds it.</summary>
    private const int DeepestTree = 300;

    private readonly Dictionary<Expression, Expression> learned = [];

    /// <summary>How many times each row counts in training, with 0 for one that is left out; else null.</summary>
    public double[]? Counts { get; init; }

    /// <summary>Puts a row's place before a sentence.</summary>
    public required Func<int, string, string> Remark { get; init; }

    public FormulaText Text => text;

    /// <summary>A saved expression is a little deeper than its formula's, for what was written in.</summary>
    public static void CheckDepth(Expression expression, FormulaText text, bool isSaved = false)
    {
        if (expression.Depth > DeepestTree + (isSaved ? ExpressionParser.WrittenIn : 0))
        {
            throw text.Error(expression.Start, $"this expression has more than {DeepestTree} operations in a row.");
        }
    }

    public Value Of(Expression expression) => Of(expression, row => Counts is null || Counts[row] > 0);

    /// <summary>The value of an expression, which need only exist in the rows that matter.</summary>
    public Value Of(Expression expression, Predicate<int> matters)
    {
        switch (expression)
        {
            case Numeral numeral:
                return Value.Constant(numeral.Value);
            case Quoted quoted:
                return Value.Of([Tables.Levels.Spelled(quoted.Text.Trim())], isConstant: true);
            case Symbol symbol:
                return read(symbol);
            case Call call:
                FormulaFunction function = find(call);
                var invocation = new Invocation(this, call, function.Parameters, matters);
                Value value = function.Apply(invocation);
                if (invocation.HasLearned)
                {
                    learned[call] = value.IsConstant ? value.Literal() : invocation.WithLearned();
                }

                return value;
            default:
                throw text.Error(expression.Start, "'.' stands for columns only among the terms.");
        }
    }

    /// <summary>An expression that was worked out, with what was learned written in.</summary>
    public Expression WithLearned(Expression expression) => learned.GetValueOrDefault(expression, expression) switch
    {
        Call call => call.Map(WithLearned),
        var leaf => leaf,
    };

    public WickException RowError(int row, string problem) => new(Remark(row, problem));

    public void Warn(int row, string problem) => warn(Remark(row, problem));

    public void Warn(string problem) => warn(problem);

    /// <summary>An expression's text, cut to a length that suits a message.</summary>
    public static string Brief(Expression expression) => SafeText.Shortened($"{expression}", length: 60);
}
