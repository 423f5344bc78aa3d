/// The unrolled symmetric tensor powers that the Markov recursion applies at every point.
module internal Wick.Symbolic.TensorSource

open Wick.Symbolic.CSharp
open Wick.Symbolic.Layout

let private sizes = [ 1; 2; 3 ]
let private orders = [ 2 .. Limits.CompiledPairOrder ]

/// Reads a span into locals, last entry first, so that one check of the bounds serves all.
let private loads (span: string) (locals: string list) : string list =
    [
        $"""double {locals
                    |> List.mapi (fun i name -> $"{name} = {span}[{i}]")
                    |> List.rev
                    |> commas};"""
    ]

let private statements (formulas: Expr list) (write: int -> string -> string) : string list =
    let declarations, values = block Plain (Sharing.Namer []) [] formulas
    declarations @ List.mapi write values

let private ofShape (size: int) (order: int) : string list =
    let entries = SymmetricPowers.entries size order

    let entryName (alpha: int list) =
        "s" + String.concat "" (List.map string alpha)

    let variables = [ 0 .. size - 1 ]
    let readTensor = loads "tensor" (List.map entryName entries)
    let readVector = loads "vector" [ for i in variables -> $"a{i}" ]

    let transformed =
        SymmetricPowers.transformed (fun (i, j) -> symbol $"g{i}{j}") (entryName >> symbol) size order

    let powerOf (alpha: int list) =
        List.indexed alpha
        |> List.fold (fun product (i, n) -> multiply product (power (symbol $"a{i}") (integer n))) (symbol "weight")

    let contraction =
        [
            for alpha in entries ->
                Map(
                    (entryName alpha, 1)
                    :: [
                        for i, n in List.indexed alpha do
                            if n > 0 then
                                $"a{i}", n
                    ]
                ),
                SymmetricPowers.multiplicity alpha
        ]
        |> Polynomial<string>.OfTerms
        |> Fractions.nested symbol

    paragraphs
        [
            [ $"// {Graph.operationCount transformed} operations." ]
            @ braces
                "public override void Transform(ReadOnlySpan<double> matrix, Span<double> tensor)"
                (loads "matrix" [ for i, j in List.allPairs variables variables -> $"g{i}{j}" ]
                 @ readTensor
                 @ statements transformed (fun i value -> $"tensor[{i}] = {value};"))
            braces
                "public override void AddPower(double weight, ReadOnlySpan<double> vector, Span<double> tensor)"
                (readVector
                 @ statements (List.map powerOf entries) (fun i value -> $"tensor[{i}] += {value};"))
            braces
                "public override double Contract(ReadOnlySpan<double> tensor, ReadOnlySpan<double> vector)"
                (readVector
                 @ readTensor
                 @ statements [ contraction ] (fun _ value -> $"return {value};"))
        ]
    |> braces $"private sealed class Size{size}Order{order}() : SymmetricPower({size}, {order})"

let unrolledPowers () : string list =
    let shapes = List.allPairs sizes orders

    let choice =
        [
            yield! summary "The power for a size and an order; null if that one is not unrolled."
            "public static SymmetricPower? Find(int size, int order) => (size, order) switch"
            "{"
            for size, order in shapes do
                $"    ({size}, {order}) => new Size{size}Order{order}(),"
            "    _ => null,"
            "};"
        ]

    summary
        "Symmetric tensor powers from the counts of Wick pairings. The digits of an entry such as s120 say how many of \
         its legs lie on each variable."
    @ braces
        "internal static class UnrolledPowers"
        (paragraphs (choice :: [ for size, order in shapes -> ofShape size order ]))
