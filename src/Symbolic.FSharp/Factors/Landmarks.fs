// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

/// Finds where a density may have a kink, a jump, a peak or an edge, so that quadrature cannot step over one.
module internal Wick.Symbolic.Landmarks

[<Literal>]
let private Most = 64

/// How many times one equation may split in two, at an absolute value or an even power.
[<Literal>]
let private Forks = 4

/// The root of an expression that is linear in x, or the roots and the vertex of one that is quadratic.
let private quadraticRoots (expr: Expr) : Expr option seq =
    let d = Calculus.derivatives X

    let atZero order =
        Graph.substitute X zero (d (order, expr))

    let isNotPolynomial (part: Expr) =
        part.Uses X && (part.Node.IsCall || part.Node.IsChoice)

    if List.exists isNotPolynomial (Graph.nodes [ expr ]) || (d (2, expr)).Uses X then
        Seq.singleton None
    elif d (2, expr) = zero then
        Seq.singleton (Some(negate (divide (atZero 0) (atZero 1))))
    else
        let vertex = negate (divide (atZero 1) (atZero 2))

        let reach =
            apply Sqrt (subtract (multiply vertex vertex) (divide (multiply two (atZero 0)) (atZero 2)))

        Seq.map Some [ subtract vertex reach; vertex; add vertex reach ]

/// The solutions for x of expr = target that can be found by undoing operations, or from a quadratic. Those that
/// do not exist for the parameters at hand come out as NaN, which quadrature ignores. None stands for any others.
let rec private solveWithin (forks: int) (expr: Expr) (target: Expr) : Expr option seq =
    let solve = solveWithin forks
    let isFree (operand: Expr) = not (operand.Uses X)

    let eitherSign operand value =
        Seq.collect (solveWithin (forks - 1) operand) (List.distinct [ value; negate value ])

    match expr.Node with
    | _ when isFree expr -> Seq.empty
    | _ when forks < 0 -> Seq.singleton None
    | Symbol _ -> Seq.singleton (Some target)
    | Negate a -> solve a (negate target)
    | Add(a, b) when isFree b -> solve a (subtract target b)
    | Add(a, b) when isFree a -> solve b (subtract target a)
    | Subtract(a, b) when isFree b -> solve a (add target b)
    | Subtract(a, b) when isFree a -> solve b (subtract a target)
    | Multiply(a, b) when isFree b -> solve a (divide target b)
    | Multiply(a, b) when isFree a -> solve b (divide target a)
    | Divide(a, b) when isFree b -> solve a (multiply target b)
    | Divide(a, b) when isFree a && target <> zero -> solve b (divide a target)
    // The zeros of products, powers and quotients are those of their operands, which are visited anyway.
    | Multiply _
    | Divide _
    | Power _ when target = zero -> Seq.empty
    | Power(a, Whole 2) -> eitherSign a (apply Sqrt target)
    | Power(a, b) when isFree b -> eitherSign a (power (apply Abs target) (divide one b))
    | Power(a, b) when isFree a -> solve b (divide (apply Log target) (apply Log a))
    | Call((Exp | Cosh | Pdf | Cdf), _) when target = zero -> Seq.empty
    | Call((LogGammaBelow | LogGammaAbove | LogBetaBelow | LogBessel), _) when target = zero -> Seq.empty
    | Call((Tanh | Sinh | Erf | Log1P | ExpM1), [ a ]) when target = zero -> solve a zero
    | Call(Exp, [ a ]) -> solve a (apply Log target)
    | Call(Log, [ a ]) -> solve a (apply Exp target)
    | Call(Sqrt, [ a ]) -> solve a (multiply target target)
    | Call(Abs, [ a ]) -> eitherSign a target
    | _ -> quadraticRoots (subtract expr target)

/// Whether a landmark can exist at all.
let private isPossible (point: Expr) : bool =
    not point.Symbols.IsEmpty || System.Double.IsFinite(Evaluation.constant point)

/// The zeros of everything that a function, a power, a product or a comparison in the density acts on: those that
/// have a formula, and the expressions whose zeros must be searched for.
let find (density: Expr) : Expr list * Expr list =
    let operands (expr: Expr) =
        match expr.Node with
        | Call((Sin | Cos), _) -> [ expr ]
        | Call(LogBetaBelow, [ _; _; u ]) -> subtract u one :: expr.Children
        | Call(Log1P, [ u ]) -> [ u; add one u ]
        | Call _
        | Power _ -> expr.Children
        | Multiply(a, b) when a.Uses X && b.Uses X -> expr.Children
        | Divide(_, b) when b.Uses X -> expr.Children
        | Choice(test, _, _) -> [ subtract test.Left test.Right ]
        | _ -> []

    let solved =
        [
            for expr in Graph.nodes [ density ] do
                for operand in operands expr -> expr, operand, List.ofSeq (solveWithin Forks operand zero)
        ]

    // Where an exponent is zero there is at most a smooth step, which quadrature sees without help.
    let isWorthSearching (expr: Expr) =
        match expr.Node with
        | Call((Exp | ExpM1), _) -> false
        | _ -> true

    let points =
        solved
        |> List.collect (fun (_, _, zeros) -> List.choose id zeros)
        |> List.filter isPossible

    let features =
        [
            for expr, operand, zeros in solved do
                if List.contains None zeros && isWorthSearching expr then
                    operand
        ]

    List.truncate Most (List.distinct points), List.truncate Most (List.distinct features)

/// The values of a parameter at which an exponent or a denominator vanishes, or a formula changes its case.
let specialValues (parameter: string) (formulas: Expr list) : float list =
    let vanishing (expr: Expr) =
        match expr.Node with
        | Power(_, operand)
        | Divide(_, operand) -> Graph.nodes [ operand ]
        | Choice(test, _, _) -> Graph.nodes [ subtract test.Left test.Right ]
        | _ -> []

    Graph.nodes formulas
    |> List.collect vanishing
    |> List.distinct
    |> List.filter (fun operand -> operand.Symbols = set [ parameter ])
    |> Seq.collect (fun operand -> solveWithin Forks (Graph.substitute parameter (symbol X) operand) zero)
    |> Seq.choose (Option.map Evaluation.constant)
    |> Seq.filter System.Double.IsFinite
    |> Seq.distinct
    |> Seq.truncate Most
    |> List.ofSeq
