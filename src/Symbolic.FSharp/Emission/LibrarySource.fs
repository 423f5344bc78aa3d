/// The formulas that Wick.Numeric compiles, other than factors: one static class each.
module internal Wick.Symbolic.LibrarySource

open Wick.Symbolic.CSharp
open Wick.Symbolic.Layout

let private edgeOrders = [ 3 .. Limits.CompiledPairOrder ]
let private allOrders = [ 1 .. Limits.CompiledOrder ]

let private staticClass (name: string) (about: string) (methods: string list list) : string list =
    summary about @ braces $"internal static class {name}" (paragraphs methods)

let private namer () = Sharing.Namer []

/// A method that writes the polynomials to the span `cumulants`, as many as it has room for.
let private fillingMethod (about: string) (signature: string) (toExpr: 'G -> Expr) (polynomials: Polynomial<'G> list) =
    let formulas = List.map (Fractions.nested toExpr) polynomials

    summary $"{about} {Graph.operationCount formulas} operations to order {formulas.Length}."
    @ braces $"public static void {signature}" (filling "cumulants" 0 (steps Plain (namer ()) [] formulas))

/// A method whose body depends on its first argument, the order.
let private byOrder (about: string) (signature: string) (orders: int list) (body: int -> string list) : string list =
    let cases = [ for order in orders -> braces $"case {order}:" (body order) ]

    let others =
        [ "default:"; "    throw new ArgumentOutOfRangeException(nameof(order));" ]

    summary $"{about} Orders {orders.Head} to {List.last orders}."
    @ braces $"public static {signature}" (braces "switch (order)" (paragraphs (cases @ [ others ])))

/// Statements that set cumulants[k] to the joint cumulant of orders (order − k, k).
let private jointCase (cumulant: int list -> Expr) (order: int) : string list =
    let declarations, values =
        block Plain (namer ()) [] [ for k in 0..order -> cumulant [ order - k; k ] ]

    declarations
    @ List.mapi (fun k value -> $"cumulants[{k}] = {value};") values
    @ [ "return;" ]

let truncatedNormal () : string list =
    let centred family =
        let atZero name =
            if name = "h" then
                Polynomial.integer 0
            else
                Polynomial.generator name

        [
            for l in allOrders -> Polynomial.substitute atZero (Cumulants.derive family [ l ])
        ]

    let named name =
        symbol (
            if name = "A" then "densityAtA"
            elif name = "B" then "densityAtB"
            else name
        )

    let tail = Families.farTail 20

    let inUnits l =
        Polynomial.divideBy (Map [ "t", l ]) (Cumulants.derive tail [ l ])

    staticClass
        "TruncatedNormalForms"
        "The cumulants of a standard normal that is cut off. Each form is accurate only in its own region."
        [
            fillingMethod
                "Above −z, with beta = φ(z) / Φ(z)."
                "HalfLine(double z, double beta, Span<double> cumulants)"
                symbol
                (centred Families.halfLine)
            fillingMethod
                "Between a and b, given the density at each."
                "Interval(double a, double b, double densityAtA, double densityAtB, Span<double> cumulants)"
                named
                (centred Families.interval)
            fillingMethod
                "The excess over a far limit 1 / t, in units of t, as an asymptotic series."
                "FarTail(double t, Span<double> cumulants)"
                symbol
                (List.map inUnits allOrders)
        ]

let momentsToCumulants () : string list =
    let central (index: int list) =
        if List.sum index = 1 then
            Polynomial.integer 0
        else
            Polynomial.generator index

    let joint orders =
        Polynomial.substitute central (Cumulants.derive (Families.moments 2) orders)
        |> Fractions.nested (fun index -> symbol $"moments[{7 * index[0] + index[1]}]")

    staticClass
        "MomentsToCumulants"
        "Cumulants from moments."
        [
            fillingMethod
                "One variable: moments[k] is the mean of x to the power k, about any origin."
                "Single(ReadOnlySpan<double> moments, Span<double> cumulants)"
                (fun (index: int list) -> symbol $"moments[{index.Head}]")
                [ for l in allOrders -> Cumulants.derive (Families.moments 1) [ l ] ]
            byOrder
                "Two variables: moments[7 i + j] is the central moment of orders (i, j), \
                 and cumulants[k] receives c(order − k, k)."
                "void Joint(int order, ReadOnlySpan<double> moments, Span<double> cumulants)"
                edgeOrders
                (jointCase joint)
        ]

let cornishFisher () : string list =
    let named name =
        symbol (
            if name = "k3" then "skewness"
            elif name = "k4" then "kurtosis"
            else name
        )

    let method (about: string, signature: string) (term: Polynomial<string>) =
        let declarations, values = block Plain (namer ()) [] [ Fractions.nested named term ]

        summary about
        @ braces $"public static double {signature}" (declarations @ [ $"return {values.Head};" ])

    CornishFisher.terms 2
    |> List.map2
        method
        [
            "The term of first order.", "First(double z, double skewness)"
            "The term of second order. The kurtosis is the excess over 3.",
            "Second(double z, double skewness, double kurtosis)"
        ]
    |> staticClass
        "CornishFisher"
        "Where the normal quantile is z, that of a standardized variable is about z + First + Second."

let spinPairCumulants () : string list =
    let names =
        Map
            [
                "M1", "m1"
                "M2", "m2"
                "V1", "variance1"
                "V2", "variance2"
                "C", "covariance"
            ]

    let cumulant =
        Cumulants.derive Families.frozenTwoSpins
        >> Fractions.nested (fun name -> symbol names[name])

    staticClass
        "SpinPairCumulants"
        "The joint cumulants of two spins."
        [
            byOrder
                "cumulants[k] receives c(order − k, k). The variances are arguments, \
                 so that frozen spins do not cancel."
                "void Evaluate(int order, double m1, double m2, double variance1, double variance2, \
                 double covariance, Span<double> cumulants)"
                edgeOrders
                (jointCase cumulant)
        ]

/// Σ κ_α κ_α′ ∏ M^β C(β) / (α! α′!) for factors of one or two variables each.
let private contraction (rows: int) (columns: int) (entry: int -> int -> string) (order: int) : string list =
    let cumulant (span: string) (alpha: int list) =
        symbol (if alpha.Length = 1 then span else $"{span}[{alpha[1]}]")

    let term (pairing: Pairing) =
        let powers =
            [
                for i, row in List.indexed pairing.Beta do
                    for j, n in List.indexed row do
                        if n > 0 then
                            entry i j, n
            ]

        Map powers, Pairings.weight pairing

    let sumOver key (value: Pairing list -> Expr) span (pairings: Pairing list) =
        [
            for alpha, group in List.groupBy key pairings -> multiply (cumulant span alpha) (value group)
        ]
        |> List.reduce add

    let table group =
        Fractions.nested symbol (Polynomial<string>.OfTerms(List.map term group))

    let total =
        Pairings.ofOrder order rows columns
        |> sumOver _.Alpha (sumOver _.AlphaPrime table "b") "a"

    let declarations, values = block Plain (namer ()) [] [ total ]
    declarations @ [ $"return {values.Head};" ]

let pairTerms () : string list =
    staticClass
        "PairTerms"
        "⟨κa, M ⊗ … ⊗ M κb⟩ / l! for two whitened factors, from the counts of Wick pairings. \
         For an edge, a[k] is κ(order − k, k). Rows of M belong to a, and columns to b."
        [
            byOrder
                "Two edges."
                "double EdgeEdge(int order, ReadOnlySpan<double> a, ReadOnlySpan<double> b, \
                 double m11, double m12, double m21, double m22)"
                edgeOrders
                (contraction 2 2 (fun i j -> $"m{i + 1}{j + 1}"))
            byOrder
                "An edge and a node."
                "double EdgeNode(int order, ReadOnlySpan<double> a, double b, double m1, double m2)"
                edgeOrders
                (contraction 2 1 (fun i _ -> $"m{i + 1}"))
            byOrder
                "Two nodes."
                "double NodeNode(int order, double a, double b, double m)"
                [ 3 .. Limits.CompiledOrder ]
                (contraction 1 1 (fun _ _ -> "m"))
        ]

/// The vertex a, over which the matrix product sums, is the middle of a chain; in a triangle it is the one whose
/// two multiplicities are equal if there is one, since that product is symmetric.
let private threeVertexCall (diagram: Diagram) : string list =
    let edges = diagram.Edges

    let a, b, c =
        [ 0, 1, 2; 1, 0, 2; 2, 0, 1 ]
        |> List.maxBy (fun (a, b, c) -> edges[b][c] = 0, edges[a][b] = edges[a][c])

    let weight, ab, ac, bc =
        print Plain (number diagram.Weight), edges[a][b], edges[a][c], edges[b][c]

    let degrees = diagram.Degrees

    [
        $"// κ{degrees[a]}(a) κ{degrees[b]}(b) κ{degrees[c]}(c), with symmetry factor {diagram.Weight.Denominator}"
        if bc = 0 then
            $"algebra.AddChain({weight}, ab: {ab}, ac: {ac});"
        else
            $"algebra.AddTriangle({weight}, ab: {ab}, ac: {ac}, bc: {bc});"
    ]

let threeVertexDiagrams () : string list =
    let calls count =
        Diagrams.withEdges count
        |> List.filter (fun d -> d.Edges.Length = 3)
        |> List.collect threeVertexCall

    staticClass
        "ThreeVertexDiagrams"
        "The third-order terms of log R: the connected Wick diagrams with three vertices."
        [
            summary "Hands the algebra each diagram with five or six edges."
            @ [ "public static void Accumulate<T>(T algebra)" ]
            @ braces "    where T : IDiagramAlgebra" (paragraphs [ calls 5; calls 6 ])
        ]
