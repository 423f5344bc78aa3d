/// The methods that give ∂ log Z / ∂θ at a fixed cavity. Where one is left out, Wick.Numeric takes differences.
module internal Wick.Symbolic.GradientMethods

open Wick.Symbolic.CSharp
open Wick.Symbolic.Layout

/// A case for a special value of θ, such as an exponent of 0, says nothing of the slope in θ. At a single value the
/// general case gives that slope, or else 0 / 0; on a stretch where θ has dropped out, it is left undefined.
/// Differences then stand in.
let private generalIn (definition: Definition) (p: Parameter) : Expr -> Expr =
    let isOnParameter (test: Condition) =
        let sides = Set.union test.Left.Symbols test.Right.Symbols
        sides.Contains p.Name && not (List.exists sides.Contains [ X; Mean; Variance ])

    Graph.memoize (fun general (expr: Expr) ->
        let orUndefined (branch: Expr) =
            if branch.Uses p.Name then
                general branch
            else
                multiply (symbol p.Name) (divide zero zero)

        match expr.Node with
        | _ when not (expr.Uses p.Name) -> expr
        | Choice(test, a, b) when isOnParameter test && (a.Uses p.Name || b.Uses p.Name) ->
            match test.Relation with
            | Equal when b.Uses p.Name -> general b
            | Unequal when a.Uses p.Name -> general a
            | _ when Roles.roleOf definition p = Data -> Graph.mapChildren general expr
            | _ -> choose test (orUndefined a) (orUndefined b)
        | _ -> Graph.mapChildren general expr)

/// The derivative in each parameter, in the constructor's order; zero for those that have no gradient.
let private partials (definition: Definition) (formula: Expr) : Expr list =
    [
        for p in Roles.inOrder definition ->
            if Roles.hasGradient definition p then
                Calculus.derivative p.Name (generalIn definition p formula)
            else
                zero
    ]

let private isSmall (formulas: Expr list) =
    Graph.operationCount formulas <= Limits.Operations

let private ofNormalizer
    (definition: Definition)
    (names: FactorNames)
    (locals: Sharing.Namer)
    (logZ: Expr, slopes: Expr list)
    : string list =
    // At w = 0 the derivative of log(a + w b), taken in logs, is 0 × ∞, and so is that of a root of w.
    let logsOfWeights =
        Graph.nodes [ logZ ]
        |> List.filter (fun expr -> not (expr.Symbols.IsEmpty || expr.Uses Mean || expr.Uses Variance))
        |> List.choose (fun expr ->
            match expr.Node with
            | Call(Log, _) -> Some expr
            | Power(_, Whole _) -> None
            | Call(Sqrt, [ w ])
            | Power(w, _) -> Some(apply Log (apply Abs w))
            | _ -> None)

    let conversions, results =
        FactorMethods.generic definition names locals [] (List.fold add logZ logsOfWeights :: slopes)

    [
        yield! conversions @ List.collect fst results
        for i, (_, value) in List.indexed results.Tail do
            $"gradient[{i}] = {value};"
        ""
        "// The formulas hold unless Z, or the weight of one of its terms, is zero."
        $"return (T)({snd results.Head}) > double.NegativeInfinity;"
    ]

let private scores (names: FactorNames) (locals: Sharing.Namer) (slopes: Expr list) : string list =
    let wanted = slopes |> List.indexed |> List.filter (snd >> (<>) zero)
    let formulas = List.map (snd >> names.Rename) wanted

    let invariants =
        formulas
        @ (Graph.nodes formulas
           |> List.filter (fun expr -> expr.Uses X)
           |> List.collect _.Children)
        |> List.filter (fun expr -> not (expr.Uses X || expr.Children.IsEmpty || expr.Symbols.IsEmpty))
        |> List.distinct

    let outside, inside =
        steps Plain locals [ for expr in invariants -> "coefficient", expr ] (invariants @ formulas)
        |> List.splitAt invariants.Length

    let loop =
        [
            "double x = points[i];"
            yield! List.collect fst inside
            for (index, _), (_, value) in List.zip wanted inside do
                $"gradient[{index}] += weights[i] * ({value});"
        ]

    if wanted.IsEmpty then
        [ "// No parameter moves the density itself."; "return;" ]
    else
        List.collect fst outside
        @ braces "for (int i = 0; i < points.Length; i++)" loop
        @ [ "return;" ]

let private movingPoints (definition: Definition) (names: FactorNames) (points: Expr list) : string list =
    let rows = [ for point in points -> point :: partials definition point ]

    let declarations, values =
        block Plain (names.Locals []) [] (List.map names.Rename (List.concat rows))

    overriding
        "protected override double[][] MovingPoints()"
        (declarations
         @ returnList
             [
                 for row in List.chunkBySize (1 + definition.Parameters.Length) values -> $"[{commas row}]"
             ])

/// The tilted mean of ∂ log t / ∂θ, and a term for each value, limit or jump that θ moves.
let private ofDensity (definition: Definition) (names: FactorNames) (density: Expr) : string list =
    let slopes = partials definition (Tilting.logOf definition density)

    let isMoved (expr: Expr) =
        definition.Parameters
        |> List.exists (fun p -> expr.Uses p.Name && Roles.hasGradient definition p)

    let mayJump (expr: Expr) =
        match expr.Node with
        | Choice(test, _, _) -> subtract test.Left test.Right |> fun gap -> gap.Uses X && isMoved gap
        | _ -> false

    let limits =
        [
            for low, high in Option.toList definition.Support do
                yield! [ low; high ]
        ]

    let points, unsolved =
        if not definition.Values.IsEmpty then
            definition.Values, []
        elif List.exists mayJump (Graph.nodes [ density ]) then
            Landmarks.find density
            |> fun (landmarks, features) -> List.distinct (limits @ landmarks), features
        else
            limits, []

    if unsolved.IsEmpty && isSmall (slopes @ List.collect (partials definition) points) then
        paragraphs
            [
                FactorMethods.ofLogs definition (partials definition >> Some)
                |> FactorMethods.statements names "" (scores names)
                |> fun body -> body[.. body.Length - 2]
                |> overriding
                    "protected override void AddScores(ReadOnlySpan<double> points, ReadOnlySpan<double> weights, \
                     Span<double> gradient)"
                movingPoints definition names (if List.exists isMoved points then points else [])
            ]
    else
        []

let emit (definition: Definition) (names: FactorNames) : string list =
    match definition.Normalizer with
    | _ when not (List.exists (Roles.hasGradient definition) definition.Parameters) -> []
    | Some(_, normalizer) ->
        let withSlopes (logZ: Expr) =
            Some(logZ, partials definition logZ) |> Option.filter (snd >> isSmall)

        Cases.onData definition (Tilting.logOf definition >> withSlopes) normalizer
        |> FactorMethods.byCases
            names
            "protected override bool DifferentiateNormalizer<T>(T mean, T variance, Span<T> gradient)"
            "return false;"
            (ofNormalizer definition names)
    | None -> ofDensity definition names (defaultArg definition.Density one)
