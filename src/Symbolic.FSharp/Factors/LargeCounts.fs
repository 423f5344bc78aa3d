/// Rewrites the log of a Poisson probability, whose terms are each about k log k and cancel to about log k.
module internal Wick.Symbolic.LargeCounts

/// Up to this count the formula as written loses less than 1e-11, and is faster.
let private largeCount = integer 1000

/// k log r − r − log k! becomes (k log k − k − log k!) − k (eᵘ − 1 − u), with u = log r − log k.
let stabilize (definition: Definition) (logT: Expr) : Expr =
    let terms = Logarithms.linearTerms () logT

    let withCoefficient value =
        [
            for term, coefficient in terms do
                if coefficient = Rational.Of(value: int) then
                    term
        ]

    let count (term: Expr) =
        match term.Node, List.map (fun (child: Expr) -> child.Node) term.Children with
        | Call(LogGamma, _), [ Add(k, Whole 1) | Add(Whole 1, k) ] when not (k.Uses X) -> Some k
        | _ -> None

    let rewrite (factorial: Expr, rate: Expr) (k: Expr) =
        let logRate = Tilting.logOf definition rate
        let product = multiply k logRate
        let u = subtract logRate (apply Log k)

        [ product; multiply logRate k; choose (relate k Equal zero) zero product ]
        |> List.tryFind (fun form -> List.contains form (withCoefficient 1))
        |> Option.map (fun power ->
            let stable =
                subtract (apply LogPoissonPeak k) (multiply k (subtract (apply ExpM1 u) u))

            terms
            |> List.filter (fun (term, _) -> not (List.contains term [ factorial; rate; power ]))
            |> List.fold (fun sum (term, coefficient) -> add sum (multiply (number coefficient) term)) stable
            |> fun whole -> choose (relate largeCount Less k) whole logT)

    List.allPairs (withCoefficient -1) (withCoefficient -1)
    |> List.tryPick (fun (factorial, rate) ->
        count factorial
        |> Option.filter (fun _ -> rate.Uses X)
        |> Option.bind (rewrite (factorial, rate)))
    |> Option.defaultValue logT
