// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

/// Symmetric tensors, each distinct entry once. An entry is named by α, the number of its legs on each variable.
module internal Wick.Symbolic.SymmetricPowers

/// The entries of a tensor, ordered by their last leg, then the one before, and so on.
let entries (size: int) (order: int) : int list list =
    Counting.compositions order (List.replicate size order) |> List.sortBy List.rev

/// l! / α!: how often the full tensor holds an entry.
let multiplicity (alpha: int list) : Rational =
    Rational.Create(Counting.factorial (List.sum alpha), Counting.factorials alpha)

/// The coefficient of s(α′) in (G ⊗ … ⊗ G s)(α), which is Σ C(β) G^β / α′!. Its generators are G's (row, column).
let coefficient (alpha: int list) (alphaPrime: int list) : Polynomial<int * int> =
    let monomial (beta: int list list) =
        Map
            [
                for i, row in List.indexed beta do
                    for j, n in List.indexed row do
                        if n > 0 then
                            (i, j), n
            ]

    Polynomial<int * int>.OfTerms
        [
            for pairing in Pairings.between alpha alphaPrime ->
                monomial pairing.Beta, Rational.Create(pairing.Count, Counting.factorials alphaPrime)
        ]

/// The last `count` legs of an entry.
let private lastLegs (count: int) (alpha: int list) : int list =
    fst (List.mapFoldBack (fun legs left -> min legs left, left - min legs left) alpha count)

/// G ⊗ … ⊗ G s, with G applied to `stride` legs at a time. In between, the tensor is symmetric in the legs that are
/// done and in those that are not, so partial sums are shared between entries.
let private inStrides (matrix: int * int -> Expr) (tensor: int list -> Expr) (size: int) (order: int) (stride: int) =
    let step partial (finished: int list, waiting: int list) =
        match min stride (List.sum finished) with
        | 0 -> tensor waiting
        | count ->
            let legs = lastLegs count finished

            entries size count
            |> List.map (fun source ->
                multiply
                    (Fractions.nested matrix (coefficient legs source))
                    (partial (List.map2 (-) finished legs, List.map2 (+) waiting source)))
            |> List.reduce add

    let partial = Graph.memoize step
    [ for alpha in entries size order -> partial (alpha, List.replicate size 0) ]

/// The entries of G ⊗ … ⊗ G s, with whichever stride up to 3 takes the fewest operations.
let transformed (matrix: int * int -> Expr) (tensor: int list -> Expr) (size: int) (order: int) : Expr list =
    [ 1 .. min order 3 ]
    |> List.map (inStrides matrix tensor size order)
    |> List.minBy Graph.operationCount
