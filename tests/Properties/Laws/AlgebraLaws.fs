module Wick.Properties.AlgebraLaws

open System.Text.RegularExpressions
open FsCheck.FSharp
open Xunit
open Wick.Symbolic
open Wick.Properties.Algebraic

let private parse (text: string) : Expr =
    (Resolver.parse $"factor F\nparam a\nparam b\nparam c\ndensity = {text}").Density.Value

let private point =
    Gen.three rational |> Gen.map (fun (a, b, c) -> Map [ "a", a; "b", b; "c", c ])

let private at (x: float) (expr: Expr) = Evaluation.evaluate (fun _ -> x) expr

[<Law>]
let ``Rationals form a field`` () =
    forAll (Gen.three rational) (fun (a, b, c) ->
        a * (b + c) = a * b + a * c
        && a - b + b = a
        && (b.Sign = 0 || a / b * b = a)
        && near 1e-15 (a.ToDouble() * b.ToDouble()) ((a * b).ToDouble()))

[<Law>]
let ``Polynomials form a commutative ring`` () =
    forAll (Gen.three polynomial) (fun (p, q, r) ->
        (p + q) + r = p + (q + r)
        && (p * q) * r = p * (q * r)
        && p + q = q + p
        && p * q = q * p
        && p * (q + r) = p * q + p * r
        && p * Polynomial.integer 1 = p
        && p - p = Polynomial.integer 0)

[<Law>]
let ``Evaluation respects sums and products`` () =
    forAll (Gen.zip (Gen.three polynomial) point) (fun ((p, q, r), values) ->
        let value = Polynomial.evaluate (fun name -> values[name])
        value (p * q + r) = value p * value q + value r)

[<Law>]
let ``A derivation is linear and obeys Leibniz's rule`` () =
    forAll (Gen.zip (Gen.two polynomial) (Gen.three polynomial)) (fun ((p, q), (a, b, c)) ->
        let rules = Map [ "a", a; "b", b; "c", c ]
        let d = Polynomial.derive (fun name -> rules[name])

        d (p * q) = d p * q + p * d q
        && d (p + q) = d p + d q
        && d (Polynomial.generator "b") = b)

[<Law>]
let ``Dividing series undoes multiplying them`` () =
    forAll (Gen.two (Gen.listOfLength 6 rational)) (fun (a, tail) ->
        let b = Rational.Of 2 :: tail
        Series.divide [ for n in 0..5 -> List.sum [ for k in 0..n -> a[k] * b[n - k] ] ] b = a)

[<Law>]
let ``A polynomial keeps its value in either form, printed and read back`` () =
    forAll (Gen.zip polynomial point) (fun (p, values) ->
        let exact = (Polynomial.evaluate (fun name -> values[name]) p).ToDouble()

        [
            Fractions.expanded symbol p
            Fractions.nested symbol p
            Fractions.together (Fractions.nested symbol p)
        ]
        |> List.forall (fun form ->
            parse (Text.print form)
            |> Evaluation.evaluate (fun name -> values[name].ToDouble())
            |> near 1e-9 exact))

[<Law>]
let ``Text never has a sign directly before a power`` () =
    forAll polynomial (fun p -> not (Regex.IsMatch(Text.print (Fractions.expanded symbol p), @"(^|\()-\w+\^")))

[<Law>]
let ``A formula keeps its value when printed and read back`` () =
    forAll (Gen.zip (formula 3) (real -1.0 1.0)) (fun (text, x) ->
        near 1e-12 (at x (parse text)) (at x (parse (Text.print (parse text)))))

[<Law>]
let ``Rewriting the tails of a sum keeps its value`` () =
    let term =
        Gen.elements
            [
                "1"
                "Phi(x)"
                "Phi(2 * x)"
                "erf(x)"
                "erf(x - 1)"
                "tanh(x)"
                "1 / (1 + exp(x))"
            ]

    let sum =
        Gen.zip (Gen.elements [ " + "; " - "; " + 2 * "; " - 2 * " ]) term
        |> Gen.listOfLength 4

    let spellOut (fused: Expr) =
        match fused.Node with
        | Call(Mass, [ a; b ]) -> Some(subtract (apply Cdf b) (apply Cdf a))
        | _ -> None

    forAll (Gen.zip sum (real -2.0 2.0)) (fun (terms, x) ->
        let expr =
            parse (terms |> List.map (fun (sign, text) -> sign + text) |> String.concat "")

        near 1e-13 (at x expr) (at x (Graph.replace spellOut (Logarithms.fuseTails expr))))

[<Law>]
let ``Each derivative of a formula is the slope of the one before`` () =
    // The interpreter knows only the functions of the language, and those of lgamma and abs lie outside it.
    let smooth = formula 3 |> Gen.filter (fun text -> not (text.Contains "lgamma("))

    forAll (Gen.zip3 smooth (Gen.choose (0, 5)) (real -0.7 0.7)) (fun (text, order, x) ->
        let d = Calculus.derivatives X

        let value step =
            at (x + step * 1e-4) (d (order, parse text))

        near
            1e-6
            ((value -2.0 - 8.0 * value -1.0 + 8.0 * value 1.0 - value 2.0) / 12e-4)
            (at x (d (order + 1, parse text))))

[<Fact>]
let ``Derivatives do not swell, though the written-out formula has a million terms`` () =
    let chain =
        [ for i in 1..20 -> $"let u{i} = tanh(u{i - 1}) / (2 + u{i - 1}^2)" ]
        |> String.concat "\n"

    let _, normalizer =
        (Resolver.parse $"factor F\nlet u0 = m\n{chain}\nnormalizer = u20").Normalizer.Value

    let size order =
        Graph.operationCount [ Calculus.derivatives Mean (order, normalizer) ]

    Assert.InRange(size 8, 1, 5 * size 4)

[<Theory>]
[<InlineData("-2^2", -4.0)>]
[<InlineData("2^3^2", 512.0)>]
[<InlineData("2^-1", 0.5)>]
[<InlineData("8 / 4 / 2 - 3 - 1", -3.0)>]
[<InlineData("1.5e1 + .5 + 2. + 25E-2", 17.75)>]
[<InlineData("min(x, 2) + max(x, 2) * 10", 32.0)>]
[<InlineData("if x >= 3 then 1 else 2 + 5", 1.0)>]
[<InlineData("1 +  # a comment\n    x", 4.0)>]
let ``Operators bind as in mathematics`` (text: string, expected: float) =
    Assert.Equal(expected, at 3.0 (parse text))
