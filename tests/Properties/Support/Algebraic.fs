// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

namespace Wick.Properties

open FsCheck
open FsCheck.FSharp
open FsCheck.Xunit
open Wick.Symbolic

/// Generators of exact values and of formulas.
module Algebraic =
    let rational: Gen<Rational> =
        Gen.map2
            (fun top bottom -> Rational.Create(bigint (top: int), bigint (bottom: int)))
            (Gen.choose (-20, 20))
            (Gen.choose (1, 9))

    let polynomial: Gen<Polynomial<string>> =
        let monomial =
            Gen.listOfLength 3 (Gen.choose (0, 3))
            |> Gen.map (fun powers -> List.zip [ "a"; "b"; "c" ] powers |> List.filter (fun (_, n) -> n > 0) |> Map)

        Gen.zip monomial rational
        |> Gen.listOf
        |> Gen.resize 5
        |> Gen.map Polynomial<string>.OfTerms

    /// Uniform between the limits.
    let real (low: float) (high: float) : Gen<float> =
        Gen.choose (0, 1_000_000)
        |> Gen.map (fun step -> low + (high - low) * float step / 1e6)

    /// Exact probabilities, none of them zero.
    let probabilities (count: int) : Gen<Rational list> =
        Gen.listOfLength count (Gen.choose (1, 30))
        |> Gen.map (fun weights ->
            [
                for weight in weights -> Rational.Create(bigint weight, bigint (List.sum weights))
            ])

    /// The text of a smooth formula in x, of moderate size for x near 0, that may use every function of the language.
    let rec formula (depth: int) : Gen<string> =
        let unary =
            [
                "exp(tanh(@))"
                "ln(1 + (@)^2)"
                "sqrt(2 + (@)^2)"
                "cosh(erf(@))"
                "sinh(phi(@))"
                "Phi(@)"
                "-(@)"
                "sin(@)"
                "log1p(cos(@) / 2)"
                "expm1(tanh(@))"
                "gammainc(3/2, 2 + tanh(@))"
                "betainc(2, 3, Phi(tanh(@)))"
                "lgamma(abs(2 + Phi(@)))"
            ]

        let binary =
            [
                "(@) + (%)"
                "(@) - (%)"
                "(@) * (%)"
                "(@) / (2 + tanh(%))"
                "(1 + Phi(@))^tanh(%)"
                "if x < 5 then @ else %"
            ]

        if depth = 0 then
            Gen.elements [ "x"; "x"; "2 * x"; "1 - x"; "3/4"; "pi" ]
        else
            Gen.map3
                (fun (shape: string) (a: string) b -> shape.Replace("@", a).Replace("%", b))
                (Gen.elements (unary @ binary))
                (formula (depth - 1))
                (formula (depth - 1))

    let forAll (generator: Gen<'T>) (law: 'T -> bool) : Property = Prop.forAll (Arb.fromGen generator) law

    /// Equal to within tolerance × max(1, |expected|).
    let near (tolerance: float) (expected: float) (actual: float) : bool =
        abs (expected - actual) <= tolerance * max 1.0 (abs expected)

/// A property with a fixed seed.
type LawAttribute() =
    inherit PropertyAttribute(Replay = "(2013,2857)", QuietOnSuccess = true)
