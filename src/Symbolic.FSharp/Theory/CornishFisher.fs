/// The quantile of a nearly normal variable, by inverting its Edgeworth series.
module internal Wick.Symbolic.CornishFisher

/// The generator that counts orders: the standardized cumulant of order r comes with its power r − 2.
[<Literal>]
let private Small = "small"

let private z = Polynomial.generator "z"

let private orderOf (monomial: Map<string, int>, _: Rational) : int = defaultArg (monomial.TryFind Small) 0

let private overFactorial (n: int) : Polynomial<string> =
    Polynomial.constant (Rational.Create(1I, Counting.factorial n))

/// The derivative of order n of φ(z) p(z), over φ(z).
let private slope (n: int) (p: Polynomial<string>) : Polynomial<string> =
    let inZ name =
        Polynomial.integer (if name = "z" then 1 else 0)

    List.fold (fun q _ -> Polynomial.derive inZ q - z * q) p [ 1..n ]

/// The terms of orders 1, 2, … that are added to the normal quantile z, in the standardized cumulants k3, k4, ….
let terms (order: int) : Polynomial<string> list =
    let truncate (p: Polynomial<string>) =
        Polynomial<string>.OfTerms(p.Terms |> List.filter (fun term -> orderOf term <= order))

    /// Σ uⁿ coefficient(n) / n! from n = 1, for a u that is small.
    let taylor (u: Polynomial<string>) (coefficient: int -> Polynomial<string>) =
        List.scan (fun power _ -> truncate (power * u)) u [ 2..order ]
        |> List.mapi (fun i power -> truncate (power * overFactorial (i + 1) * coefficient (i + 1)))
        |> Polynomial.sum

    // F = exp(Σ kᵣ (−D)ʳ / r!) Φ, and Dⁿ Φ = Dⁿ⁻¹ φ.
    let exponent =
        Polynomial.sum
            [
                for r in 3 .. order + 2 ->
                    Polynomial.power (r - 2) (Polynomial.generator Small)
                    * Polynomial.generator $"k{r}"
                    * Polynomial.power r (-Polynomial.generator "D")
                    * overFactorial r
            ]

    let excess =
        Polynomial.sum
            [
                for monomial, value in (taylor exponent (fun _ -> Polynomial.integer 1)).Terms ->
                    Polynomial<string>.OfTerms [ monomial.Remove "D", value ]
                    * slope (monomial["D"] - 1) (Polynomial.integer 1)
            ]

    // Each step takes (F(z + shift) − Φ(z)) / φ(z) off the shift, and so gains one order.
    let improve (shift: Polynomial<string>) _ =
        shift
        - excess
        - taylor shift (fun n -> slope (n - 1) (Polynomial.integer 1) + slope n excess)

    let shift = List.fold improve (Polynomial.integer 0) [ 1..order ]

    [
        for n in 1..order ->
            Polynomial<string>.OfTerms(shift.Terms |> List.filter (fun term -> orderOf term = n))
            |> Polynomial.divideBy (Map [ Small, n ])
    ]
