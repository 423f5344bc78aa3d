// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

/// Recovers t(x) from a normalizer, in the two forms that solvers can treat exactly.
module internal Wick.Symbolic.Forms

/// More terms than these are left to the general routes.
[<Literal>]
let private MostTerms = 16

let private m, v = symbol Mean, symbol Variance

let private isFixed (expr: Expr) =
    not (expr.Uses Mean || expr.Uses Variance)

/// The log height, the limits and the noise variance of t(x) = height × P(lower < x + noise < upper). A window's
/// limits fall with m at the rate k = ±1 / sqrt(v + noise variance), and cross zero where m is at a limit of t.
let limits (definition: Definition) (normalizer: Expr) : Cases<Expr list> =
    let ofWindow (window: Window) =
        let rate = negate (Calculus.derivative Mean window.Lower)

        let crossing (limit: Expr) =
            Fractions.together (add m (divide limit rate))

        let direction = Graph.substitute Variance one rate

        let ifRising =
            if Tilting.neverNegative definition direction then
                fun a _ -> a
            else
                choose (relate zero Less direction)

        let first = crossing window.Lower

        let beyond, before =
            if window.Upper = infinite then
                infinite, negate infinite
            else
                crossing window.Upper, crossing window.Upper

        [
            Tilting.logOf definition window.Weight
            ifRising first before
            ifRising beyond first
            Fractions.together (subtract (divide one (multiply rate rate)) v)
        ]

    normalizer
    |> Cases.onParameters (Window.recognize >> Option.map ofWindow >> Option.filter (List.forall isFixed))

/// The terms of a sum, with outer factors that are free of m multiplied in.
let rec private terms (expr: Expr) : Expr seq =
    Seq.delay (fun () ->
        match expr.Node with
        | _ when not (expr.Uses Mean) -> Seq.singleton expr
        | Add(a, b) -> Seq.append (terms a) (terms b)
        | Multiply(a, b) when not (a.Uses Mean) -> Seq.map (multiply a) (terms b)
        | Multiply(a, b) when not (b.Uses Mean) -> Seq.map (multiply b) (terms a)
        | Divide(a, b) when not (b.Uses Mean) -> terms a |> Seq.map (fun term -> divide term b)
        | _ -> Seq.singleton expr)

/// The log weight, the mean and the variance of each term of t(x) = Σ w N(x; mean, variance). Its term in Z is
/// w N(m; mean, variance + v), whose log is quadratic in m. A constant term has an infinite variance.
let mixture (definition: Definition) (normalizer: Expr) : Cases<Expr list list> =
    let at (mean: Expr) =
        Graph.substitute Mean mean >> Graph.substitute Variance one

    let gaussian (term: Expr) =
        let logTerm = Tilting.logOf definition term
        let d = Calculus.derivatives Mean
        let slope, curvature = d (1, logTerm), d (2, logTerm)

        let branches (part: Expr) = part.Uses Mean && part.Node.IsChoice

        if isFixed term then
            Some [ logTerm; zero; infinite ]
        elif
            curvature = zero
            || curvature.Uses Mean
            || List.exists branches (Graph.nodes [ logTerm ])
        then
            None
        else
            let variance = Fractions.together (subtract (negate (divide one curvature)) v)
            let mean = at zero (Fractions.together (subtract m (divide slope curvature)))
            let height = multiply (at mean term) (apply Sqrt (add variance one))

            Some [ Tilting.logOf definition (divide height (apply Pdf zero)); mean; variance ]
            |> Option.filter (List.forall isFixed)

    let ofSum (sum: Expr) =
        let found =
            terms sum |> Seq.truncate (MostTerms + 1) |> Seq.map gaussian |> List.ofSeq

        if found.Length > MostTerms || List.contains None found then
            None
        else
            Some(List.choose id found)

    Cases.onParameters ofSum normalizer
