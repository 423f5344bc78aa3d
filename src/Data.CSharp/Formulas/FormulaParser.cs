using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Formulas;

/// <summary>Parses R's model formulas, and multiplies their terms out.</summary>
/// <remarks>
/// formula = response "~" sum; sum = product, joined by + or −; product = interaction, joined by *;
/// interaction = atom, joined by :; atom = name, ".", 0, 1, offset(…), (sum), (sum | group) or (sum || group).
/// </remarks>
internal sealed class FormulaParser
{
    /// <summary>Bounds on the work that a short text can ask for.</summary>
    private const int MostTerms = 5000;
    private const int DeepestBrackets = 50;

    private readonly FormulaTokens tokens;
    private readonly Table table;
    private readonly Column[] others;
    private readonly List<RandomTerm> random = [];
    private readonly List<OffsetTerm> offsets = [];
    private readonly List<Column> removed = [];

    /// <summary>The columns in the order in which they first come, which is their order in every term.</summary>
    private readonly List<Column> seen = [];
    private Column? response;
    private bool hasDot;
    private int depth;

    private FormulaParser(string text, Table table, Column[] others) =>
        (tokens, this.table, this.others) = (new FormulaTokens(text), table, others);

    /// <summary>Parses a formula in which '.' stands for some columns.</summary>
    /// <exception cref="WickException">It is not understood. The message names the place.</exception>
    public static Formula Parse(string text, Table table, Column[] others) =>
        new FormulaParser(text, table, others).Whole();

    private static TermSum Ordered(Part sum) =>
        new([.. sum.Terms.OrderBy(term => term.Length)], sum.Intercept ?? true);

    private Formula Whole()
    {
        if (tokens.Next.Is("~"))
        {
            throw tokens.Error(tokens.Next, "the response is missing before '~', as in y ~ x.");
        }

        (response, Column? trials, bool countsFailures) = Response();
        tokens.Expect("~", "A formula has one response and then '~', as in y ~ a + b.");
        Part sum = Sum();
        tokens.Expect("");
        return new Formula(response, trials, Ordered(sum), [.. random], [.. offsets])
        {
            CountsFailures = countsFailures,
            HasDot = hasDot,
            Removed = [.. removed],
        };
    }

    private (Column Response, Column? Trials, bool CountsFailures) Response()
    {
        const string Advice = "A binomial response is written cbind(successes, failures) or cbind(y, n - y).";
        Token name = Name();
        if (!tokens.TryTake("("))
        {
            return (Find(name), null, false);
        }

        Column successes = name.Text == "cbind" ? Find(Name()) : throw Unsupported(name);
        tokens.Expect(",", Advice);
        Token second = Name();
        bool subtracts = tokens.TryTake("-");
        Token last = subtracts ? Name() : second;
        tokens.Expect(")", Advice);
        return Find(second) != successes && (!subtracts || Find(last) == successes)
            ? (successes, Find(second), !subtracts)
            : throw tokens.Error(last, Advice);
    }

    private Part Sum()
    {
        var sum = new Part([]);
        for (bool subtracts = !tokens.TryTake("+") && tokens.TryTake("-"); ; subtracts = tokens.Take().Is("-"))
        {
            Part part = Product();
            if (subtracts && part.Alone is { } alone)
            {
                throw tokens.Error(alone, "an offset or a random effect cannot be taken away.");
            }

            removed.AddRange(part.Terms.Where(term => subtracts && term.Length == 1).Select(term => term[0]));
            sum = new Part(
                subtracts ? [.. sum.Terms.ExceptBy(part.Terms.Select(Key), Key)] : Union(sum.Terms, part.Terms),
                part.Intercept is { } intercept ? intercept != subtracts : sum.Intercept,
                sum.Alone ?? part.Alone);
            if (!tokens.Next.Is("+") && !tokens.Next.Is("-"))
            {
                return sum;
            }
        }
    }

    private Part Product()
    {
        Part product = Interaction();
        while (tokens.Next.Is("*"))
        {
            Token sign = tokens.Take();
            Part next = Interaction();
            product = new Part(Union(Union(product.Terms, next.Terms), Crossed(product, next, sign)));
        }

        return product;
    }

    private Part Interaction()
    {
        Part interaction = Atom();
        while (tokens.Next.Is(":"))
        {
            Token sign = tokens.Take();
            interaction = new Part(Crossed(interaction, Atom(), sign));
        }

        return interaction;
    }

    private Part Atom()
    {
        Token first = tokens.Next;
        if (tokens.TryTake("."))
        {
            hasDot = true;
            return new Part(Array.ConvertAll(others, TermOf));
        }

        if (tokens.TryTake("0") || tokens.TryTake("1"))
        {
            return new Part([], first.Is("1"));
        }

        if (tokens.TryTake("("))
        {
            return Bracketed(first);
        }

        const string Advice = "The only numbers are 0 and 1. A name that starts with a digit goes between backticks.";
        Token name = first is { IsName: false, Text: [>= '0' and <= '9', ..] }
            ? throw tokens.Unexpected("a column", Advice)
            : Name();
        return !tokens.TryTake("(") ? new Part([TermOf(Predictor(name))])
            : name.Text == "offset" ? Offset(name)
            : throw Unsupported(name);
    }

    private Part Bracketed(Token opening)
    {
        Part inner = ++depth <= DeepestBrackets ? Sum() : throw tokens.Error(opening, "the brackets are too deep.");
        depth--;
        if (tokens.Next.Is("|") || tokens.Next.Is("||"))
        {
            TermSum effects = Ordered(inner);
            Token bar = tokens.Take();
            string? fault = inner.Alone is not null ? "a random effect cannot hold an offset or another one."
                : effects is { Terms: [], HasIntercept: false } ? "this random effect has no term."
                : bar.Is("|") && effects.Terms.Length + (effects.HasIntercept ? 1 : 0) > 1
                    ? "correlated random effects are not supported. Write || for independent ones, as in (x || g)."
                : null;
            List<Column[]> groups = fault is null ? Groups() : throw tokens.Error(bar, fault);
            random.AddRange(groups.Select(group => new RandomTerm(effects, group)));
            inner = new Part([], Alone: opening);
        }

        tokens.Expect(")", tokens.Next.Is("") ? $"The bracket at character {opening.Start + 1} is not closed." : "");
        return inner;
    }

    /// <summary>a/b stands for the groups a and b:a, as lme4 names them.</summary>
    private List<Column[]> Groups()
    {
        List<Column[]> groups = [];
        do
        {
            List<Column> group = [];
            do
            {
                Token name = Name();
                group.Add(tokens.Next.Is("(") ? throw Unsupported(name) : Predictor(name));
            }
            while (tokens.TryTake(":"));
            groups.Add([.. group.Concat(groups.LastOrDefault([])).Distinct()]);
        }
        while (tokens.TryTake("/"));
        return tokens.Next.Is("+") || tokens.Next.Is("*")
            ? throw tokens.Error(tokens.Next, "crossed groups each need their own brackets: (1 | a) + (1 | b).")
            : groups;
    }

    private Part Offset(Token start)
    {
        const string Advice = "An offset is a column or its log, as in offset(log(time)).";
        Token name = Name();
        bool isLog = tokens.TryTake("(");
        name = !isLog ? name : name.Text == "log" ? Name() : throw tokens.Error(name, Advice);
        offsets.Add(new OffsetTerm(Predictor(name), isLog));
        for (int open = isLog ? 2 : 1; open > 0; open--)
        {
            if (!tokens.TryTake(")"))
            {
                throw tokens.Error(tokens.Next, $"expected ')'. {Advice}");
            }
        }

        return new Part([], Alone: start);
    }

    private Token Name() => tokens.Next.IsName ? tokens.Take() : throw tokens.Unexpected("a column");

    private Column Find(Token name)
    {
        try
        {
            return table.Get(name.Text);
        }
        catch (WickException failure)
        {
            throw tokens.Error(name, failure.Message + (table.HasHeader ? "" : " Put the number between backticks."));
        }
    }

    private Column Predictor(Token name) => Find(name) is var column && column != response
        ? column
        : throw tokens.Error(name, $"{Prose.Quoted(name.Text)} is the response, so it cannot also be a predictor.");

    private WickException Unsupported(Token function) => tokens.Error(
        function,
        $"the function {Prose.Quoted(function.Text)} is not supported. "
        + (function.Text is "factor" or "as.factor" or "C"
            ? "Words and groups are levels already, and `Categorical` makes levels of numbers."
            : "Put its values in a column of their own."));

    private Column[] TermOf(Column column)
    {
        if (!seen.Contains(column))
        {
            seen.Add(column);
        }

        return [column];
    }

    private static string Key(Column[] term) => string.Join(':', term.Select(column => column.Number));

    private static Column[][] Union(Column[][] first, Column[][] second) => [.. first.UnionBy(second, Key)];

    private Column[][] Crossed(Part left, Part right, Token sign) =>
        left is not { Intercept: null, Alone: null } || right is not { Intercept: null, Alone: null }
            ? throw tokens.Error(sign, $"'{sign.Text}' joins columns, not a number, an offset or a random effect.")
        : (long)left.Terms.Length * right.Terms.Length > MostTerms
            ? throw tokens.Error(sign, $"this makes more than {MostTerms} terms.")
        : [.. left.Terms.SelectMany(_ => right.Terms, (a, b) => a.Union(b).OrderBy(seen.IndexOf).ToArray())
            .DistinctBy(Key)];

    /// <summary>What a piece of a formula stands for.</summary>
    /// <param name="Terms">Its terms.</param>
    /// <param name="Intercept">What it says of the intercept, if anything.</param>
    /// <param name="Alone">The start of an offset or a random effect in it, which can only be added.</param>
    private sealed record Part(Column[][] Terms, bool? Intercept = null, Token? Alone = null);
}
