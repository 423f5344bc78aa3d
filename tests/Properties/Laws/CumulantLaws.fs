// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

module Wick.Properties.CumulantLaws

open System
open FsCheck.FSharp
open MathNet.Numerics
open Xunit
open Wick.Numeric
open Wick.Numeric.Generated
open Wick.Symbolic
open Wick.Properties.Algebraic

let private n (value: int) : Polynomial<string> = Polynomial.integer value
let private g (name: string) : Polynomial<string> = Polynomial.generator name
let private ( **. ) (p: Polynomial<string>) (exponent: int) = Polynomial.power exponent p

/// A joint cumulant by its definition: the sum over partitions of (−1)ᵏ⁻¹ (k − 1)! times the blocks' moments.
let private byPartitions (outcomes: (Rational * Rational list) list) (orders: int list) : Rational =
    let rec partitions (items: int list) : int list list list =
        match items with
        | [] -> [ [] ]
        | item :: rest ->
            [
                for blocks in partitions rest do
                    [ item ] :: blocks

                    for i, block in List.indexed blocks do
                        List.updateAt i (item :: block) blocks
            ]

    let moment (block: int list) =
        outcomes
        |> List.sumBy (fun (p, values) -> block |> List.fold (fun product i -> product * values[i]) p)

    partitions (orders |> List.mapi (fun i order -> List.replicate order i) |> List.concat)
    |> List.sumBy (fun blocks ->
        let weight =
            [ 1 .. blocks.Length - 1 ]
            |> List.fold (fun product k -> product * Rational.Of -k) Rational.One

        blocks |> List.fold (fun product block -> product * moment block) weight)

let private twoSpins =
    let states =
        [
            for a in [ 1; -1 ] do
                for b in [ 1; -1 ] -> [ Rational.Of a; Rational.Of b ]
        ]

    probabilities 4 |> Gen.map (fun p -> List.zip p states)

let private spinValues outcomes =
    [
        "M1", [ 1; 0 ]
        "M2", [ 0; 1 ]
        "V1", [ 2; 0 ]
        "V2", [ 0; 2 ]
        "C", [ 1; 1 ]
    ]
    |> List.map (fun (name, orders) -> name, byPartitions outcomes orders)
    |> Map

let private tilt (factor: Factor) (mean: float) (variance: float) : float * float array =
    let cumulants = Array.zeroCreate 8
    let logZ = factor.Tilt(mean, variance, Span cumulants)
    logZ, cumulants

let private exactly (value: float) =
    Rational.Create(bigint (value * 2.0 ** 200.0), 1I <<< 200)

[<Fact>]
let ``The spin's cumulants are the paper's`` () =
    let m = g "M"

    let printed =
        [
            m
            n 1 - m **. 2
            n -2 * m + n 2 * m **. 3
            n -2 + n 8 * m **. 2 - n 6 * m **. 4
            n 16 * m - n 40 * m **. 3 + n 24 * m **. 5
            n 16 - n 136 * m **. 2 + n 240 * m **. 4 - n 120 * m **. 6
        ]

    Assert.Equal<Polynomial<string> list>(printed, [ for l in 1..6 -> Cumulants.derive Families.spin [ l ] ])

[<Fact>]
let ``The probit's cumulants are the paper's`` () =
    let z, b = g "z", g "beta"
    Assert.Equal(b * (n 2 * b **. 2 + n 3 * z * b + z **. 2 - n 1), Cumulants.derive Families.halfLine [ 3 ])

    let fourth =
        n 6 * b **. 3 + n 12 * z * b **. 2 + n 7 * z **. 2 * b + z **. 3
        - n 4 * b
        - n 3 * z

    Assert.Equal(-b * fourth, Cumulants.derive Families.halfLine [ 4 ])

[<Fact>]
let ``The two-spin cumulants are the paper's`` () =
    let c i j =
        Cumulants.derive Families.twoSpins [ i; j ]

    Assert.Equal(n -2 * c 1 0 * c 1 1, c 2 1)
    Assert.Equal(n -2 * c 1 0 * c 2 0, c 3 0)
    Assert.Equal(n -2 * c 2 0 **. 2 - n 2 * c 1 0 * c 3 0, c 4 0)
    Assert.Equal(n -2 * c 2 0 * c 1 1 - n 2 * c 1 0 * c 2 1, c 3 1)
    Assert.Equal(n -2 * g "C" **. 2 + n 4 * g "M1" * g "M2" * g "C", c 2 2)

[<Fact>]
let ``The cumulants in moments are the paper's`` () =
    let x k = g $"x{k}"

    let c l =
        Cumulants.derive (Families.moments 1) [ l ]
        |> Polynomial.substitute (List.head >> x)

    Assert.Equal(x 3 - n 3 * x 2 * x 1 + n 2 * x 1 **. 3, c 3)

    Assert.Equal(
        x 4 - n 4 * x 3 * x 1 - n 3 * x 2 **. 2 + n 12 * x 2 * x 1 **. 2
        - n 6 * x 1 **. 4,
        c 4
    )

    let mixed = n 20 * x 3 * x 1 **. 2 + n 30 * x 2 **. 2 * x 1 - n 60 * x 2 * x 1 **. 3
    Assert.Equal(x 5 - n 5 * x 4 * x 1 - n 10 * x 3 * x 2 + mixed + n 24 * x 1 **. 5, c 5)

[<Fact>]
let ``The truncated Gaussian's moments are the paper's`` () =
    // With μ = 0 and λ = 1, the paper's z_max and z_min are −a and −b.
    let a, b, atA, atB = g "a", g "b", g "A", g "B"

    let c l =
        Cumulants.derive Families.interval [ l ]
        |> Polynomial.substitute (fun name -> if name = "h" then n 0 else g name)

    let first, second = atA - atB, n 1 + a * atA - b * atB
    let third = n 3 * first - ((n 1 - a **. 2) * atA - (n 1 - b **. 2) * atB)

    let fourth =
        n 2 * second + n 1 + a * (n 1 + a **. 2) * atA - b * (n 1 + b **. 2) * atB

    Assert.Equal(first, c 1)
    Assert.Equal(second, c 2 + c 1 **. 2)
    Assert.Equal(third, c 3 + n 3 * c 2 * c 1 + c 1 **. 3)
    Assert.Equal(fourth, c 4 + n 4 * c 3 * c 1 + n 3 * c 2 **. 2 + n 6 * c 2 * c 1 **. 2 + c 1 **. 4)

[<Law(MaxTest = 40)>]
let ``Two-spin cumulants equal those of the four states`` () =
    forAll (Gen.zip twoSpins (Gen.choose (3, 6))) (fun (outcomes, order) ->
        let values = spinValues outcomes

        [ 0..order ]
        |> List.forall (fun k ->
            let exact = byPartitions outcomes [ order - k; k ]

            let derived family =
                Cumulants.derive family [ order - k; k ]
                |> Polynomial.evaluate (fun name -> values[name])

            derived Families.twoSpins = exact && derived Families.frozenTwoSpins = exact))

[<Law(MaxTest = 30)>]
let ``Compiled cumulants from moments equal the definition`` () =
    let outcomes =
        Gen.map2 List.zip (probabilities 5) (Gen.listOfLength 5 (Gen.listOfLength 2 rational))

    forAll (Gen.zip outcomes (Gen.choose (3, 6))) (fun (outcomes, order) ->
        let moment (origin: int -> Rational) i j =
            (outcomes
             |> List.sumBy (fun (p, x) -> p * (x[0] - origin 0).Power i * (x[1] - origin 1).Power j))
                .ToDouble()

        let mean i =
            outcomes |> List.sumBy (fun (p, x) -> p * x[i])

        let joint, single = Array.zeroCreate (order + 1), Array.zeroCreate (order + 1)
        MomentsToCumulants.Joint(order, ReadOnlySpan(Array.init 49 (fun k -> moment mean (k / 7) (k % 7))), Span joint)

        MomentsToCumulants.Single(
            ReadOnlySpan(Array.init 9 (fun k -> moment (fun _ -> Rational.One) k 0)),
            Span single
        )

        let agrees orders =
            near 1e-7 ((byPartitions outcomes orders).ToDouble())

        agrees [ order + 1; 0 ] single[order]
        && [ 0..order ] |> List.forall (fun k -> agrees [ order - k; k ] joint[k]))

[<Law(MaxTest = 30)>]
let ``A discrete variable's polynomials equal its cumulants`` () =
    let values =
        Gen.listOfLength 4 rational
        |> Gen.map List.distinct
        |> Gen.filter (fun list -> list.Length > 1)

    forAll
        (Gen.zip (values >>= fun list -> probabilities list.Length |> Gen.map (List.zip list)) (Gen.choose (1, 6)))
        (fun (points, order) ->
            let moment (name: string) =
                points |> List.sumBy (fun (x, p) -> p * x.Power(int name[1..]))

            let derived =
                Cumulants.derive (Families.finite [ for x, _ in points -> Polynomial.constant x ]) [ order ]

            Polynomial.evaluate moment derived = byPartitions [ for x, p in points -> p, [ x ] ] [ order ])

[<Law>]
let ``The compiled spin equals its polynomials`` () =
    forAll (Gen.zip (real -3.0 3.0) (real 0.5 4.0)) (fun (mean, variance) ->
        let exact l =
            Cumulants.derive Families.spin [ l ]
            |> Polynomial.evaluate (fun _ -> exactly (tanh (mean / variance)))

        snd (tilt (SpinFactor()) mean variance)
        |> Array.indexed
        |> Array.forall (fun (i, c) -> near 1e-11 ((exact (i + 1)).ToDouble()) c))

[<Law>]
let ``The compiled probit equals its polynomials`` () =
    forAll (Gen.zip3 (real -2.0 5.0) (real 0.1 4.0) (Gen.elements [ 0.0; 1.0 ])) (fun (z, variance, scale) ->
        let spread = sqrt (scale * scale + variance)

        let beta =
            Distributions.Normal.PDF(0.0, 1.0, z) / Distributions.Normal.CDF(0.0, 1.0, z)

        let exact l =
            Cumulants.derive Families.halfLine [ l ]
            |> Polynomial.evaluate (fun name -> exactly (if name = "z" then z else beta))

        let _, compiled = tilt (ProbitFactor(1.0, 0.0, scale)) (z * spread) variance

        [ 3..8 ]
        |> List.forall (fun l -> near 1e-8 ((exact l).ToDouble()) (compiled[l - 1] / (variance / spread) ** float l)))

[<Law>]
let ``The compiled interval equals quadrature, narrow or wide, near or far`` () =
    let rule = Integration.GaussLegendreRule(0.0, 1.0, 128)

    forAll (Gen.zip (real -20.0 20.0) (real -4.0 0.8)) (fun (lower, logWidth) ->
        let upper = lower + 10.0 ** logWidth
        let points = rule.Abscissas |> Array.map ((*) (upper - lower))

        let weights =
            Array.map2 (fun w weight -> weight * (upper - lower) * exp (-w * (lower + w / 2.0))) points rule.Weights

        let average f =
            (Array.map2 (fun w weight -> weight * f w) points weights |> Array.sum)
            / Array.sum weights

        let mean = average id
        let deviation = sqrt (average (fun w -> pown (w - mean) 2))

        let moments =
            [| for k in 0..6 -> average (fun w -> pown ((w - mean) / deviation) k) |]

        let logZ, c = tilt (IntervalFactor(lower, upper)) 0.0 1.0
        let kappa l = c[l - 1] / pown deviation l

        near 1e-11 (log (Array.sum weights) + Distributions.Normal.PDFLn(0.0, 1.0, lower)) logZ
        && abs (c[0] - lower - mean) < 1e-9 * deviation
        && near 1e-10 1.0 (kappa 2)
        && near 1e-8 (moments[4] - 3.0) (kappa 4)
        && near 1e-8 (moments[5] - 10.0 * moments[3]) (kappa 5)
        && near 1e-8 (moments[6] - 15.0 * moments[4] - 10.0 * moments[3] ** 2.0 + 30.0) (kappa 6))
