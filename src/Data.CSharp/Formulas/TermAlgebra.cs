using Wick.Data.Formulas.Syntax;

namespace Wick.Data.Formulas;

/// <summary>
/// Multiplies out a sum of terms by R's rules. A term is a set of variables, held as their places in the order in which
/// the sum first mentions them, which is also their order in its name.
/// </summary>
/// <param name="text">The formula, for messages.</param>
/// <param name="leaf">The variables that a piece with no such operator stands for; null if it is set aside.</param>
/// <param name="warn">Takes warnings.</param>
internal sealed class TermAlgebra(FormulaText text, Func<Expression, Variable[]?> leaf, Action<string> warn)
{
    /// <summary>Bounds on the work that a short text can ask for. No more coefficients than this are allowed.</summary>
    private const int MostTerms = 5000;
    private const int MostSteps = 2_000_000;

    private static readonly EqualityComparer<int[]> SameVariables = EqualityComparer<int[]>.Create(
        (first, second) => first.AsSpan().SequenceEqual(second), term => term.Aggregate(0, HashCode.Combine));

    private readonly OrderedDictionary<Variable, int> mentioned = [];
    private readonly List<Variable> removed = [];
    private bool hasIntercept = true;
    private long steps;

    /// <summary>The number of pieces so far that can only be added, such as offsets.</summary>
    private int setAside;

    /// <summary>The variables that were taken away by themselves.</summary>
    public IEnumerable<Variable> Removed => removed;

    public TermSum Expand(Expression sum)
    {
        List<int[]> terms = Terms(sum, isAdded: true);
        return new TermSum(
            [.. terms.OrderBy(term => term.Length).Select(term => Array.ConvertAll(term, At))], hasIntercept);
    }

    private static bool IsJoin(Call call) =>
        call is { IsOperator: true, Arguments.Count: 2, Function: "+" or "-" or "*" or ":" or "/" or "%in%" };

    private static int[] AllOf(IEnumerable<int[]> terms) => [.. terms.SelectMany(term => term).Distinct().Order()];

    private Variable At(int place) => mentioned.GetAt(place).Key;

    /// <summary>A long sum leans to the left, so that side is walked in a loop.</summary>
    private List<int[]> Terms(Expression expression, bool isAdded)
    {
        Stack<Call> joins = [];
        for (; expression is Call join && IsJoin(join); expression = join[0])
        {
            joins.Push(join);
        }

        int before = setAside;
        List<int[]> terms = Operand(expression, isAdded);
        HashSet<int[]>? present = null;
        foreach (Call join in joins)
        {
            if (join.Function == "+")
            {
                present ??= new(terms, SameVariables);
                terms.AddRange(Terms(join[1], isAdded).Where(present.Add));
            }
            else if (join.Function == "-")
            {
                (terms, present) = (Without(terms, join[1], isAdded, join), null);
            }
            else
            {
                (terms, present) = (Product(terms, Terms(join[1], isAdded), join, before), null);
            }

            Spend(0, terms.Count, join);
        }

        return terms;
    }

    private List<int[]> Operand(Expression expression, bool isAdded)
    {
        switch (expression)
        {
            case Numeral { Value: 0 or 1 } numeral:
                hasIntercept = numeral.Value == 1 == isAdded;
                return [];
            case Numeral:
                throw text.Error(expression.Start, "the only numbers among terms are 0 and 1. Arithmetic goes in I(), "
                    + "and a name that starts with a digit between backticks.");
            case Call { IsOperator: true, Function: "-" } minus:
                return Without([], minus[0], isAdded, minus);
            case Call { IsOperator: true, Function: "+" } plus:
                return Terms(plus[0], isAdded);
            case Call { Function: "(", IsOperator: true } brackets when !FormulaParser.IsRandom(brackets):
                return Terms(brackets[0], isAdded);
            case Call power when power.Joins("^"):
                return Power(power, isAdded);
            default:
                Variable[]? variables = leaf(expression);
                setAside += variables is null ? 1 : 0;
                Spend(variables?.Length ?? 0, 0, expression);
                Array.ForEach(variables ?? [], variable => mentioned.TryAdd(variable, mentioned.Count));
                return [.. (variables ?? []).Select(variable => new[] { mentioned[variable] })];
        }
    }

    private List<int[]> Without(List<int[]> terms, Expression taken, bool isAdded, Call sign)
    {
        int before = setAside;
        List<int[]> gone = Terms(taken, !isAdded);
        Spend(terms.Count, 0, sign);
        removed.AddRange(gone.Where(term => term.Length == 1).Select(term => At(term[0])));
        return setAside == before
            ? [.. terms.Except(gone, SameVariables)]
            : throw text.Error(sign.Start, "an offset, a random effect or a smooth cannot be taken away.");
    }

    /// <summary>a/b is a + a:b, with all of a's variables; a %in% b is a:b, with all of b's.</summary>
    private List<int[]> Product(List<int[]> left, List<int[]> right, Call sign, int setAsideBefore)
    {
        // A '.' has no columns until it is known what else the formula uses.
        static bool IsNumber(Expression side) => side is Numeral
            || (side is Call { IsOperator: true, Arguments: [var only] } && IsNumber(only.Value));
        if (setAside != setAsideBefore || IsNumber(sign[0]) || IsNumber(sign[1]))
        {
            throw text.Error(sign.Start, $"'{sign.Function}' joins columns, not a number, an offset, a random effect "
                + "or a smooth.");
        }

        return sign.Function switch
        {
            ":" => Crossed(left, right, sign),
            "*" => [.. left.Concat(right).Union(Crossed(left, right, sign), SameVariables)],
            "/" => [.. left.Union(Crossed([AllOf(left)], right, sign), SameVariables)],
            _ => Crossed(left, [AllOf(right)], sign),
        };
    }

    private List<int[]> Power(Call power, bool isAdded)
    {
        int before = setAside;
        List<int[]> first = Terms(power[0], isAdded), all = first;
        if (power[1] is not Numeral { Value: >= 1 and var order } || !double.IsInteger(order) || setAside != before)
        {
            throw text.Error(power.Start, "among terms, '^' gives the interactions of some columns up to a whole "
                + "number, as in (a + b + c)^2. Arithmetic goes in I().");
        }

        if (first is [[var only]])
        {
            warn($"As a term, {At(only)}^{power[1]} is only {At(only)}. For a power, write I({At(only)}^{power[1]}).");
        }

        for (int k = 1; k < Math.Min(order, first.Count + 1); k++)
        {
            all = Crossed(first, all, power);
        }

        return all;
    }

    private List<int[]> Crossed(List<int[]> left, List<int[]> right, Call sign)
    {
        static long Size(List<int[]> terms) => terms.Sum(term => (long)term.Length);
        Spend(Size(left) * right.Count + Size(right) * left.Count, 0, sign);
        List<int[]> terms =
            [.. left.SelectMany(_ => right, (a, b) => AllOf([a, b])).Distinct(SameVariables).Take(MostTerms + 1)];
        Spend(0, terms.Count, sign);
        return terms;
    }

    private void Spend(long work, int terms, Expression at)
    {
        if ((steps += work) > MostSteps || terms > MostTerms)
        {
            throw text.Error(at.Start, terms > MostTerms
                ? $"this makes more than {MostTerms} terms."
                : "this makes too many terms to multiply out.");
        }
    }
}
