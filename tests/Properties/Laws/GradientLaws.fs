module Wick.Properties.GradientLaws

open FsCheck.FSharp
open Xunit
open Wick.Compilation
open Wick.Numeric
open Wick.Symbolic
open Wick.Properties.Algebraic

/// Each parameter's default is a value at which an exponent, a denominator or a weight vanishes.
let private density =
    """factor F
param y >= 0
param shape > 0 = 1
param bend = 0
param skew = 0
param weight >= 0 = 0
let turned = if bend == 0 then tanh(x) else (exp(bend * tanh(x)) - 1) / bend
let skewed = if abs(skew) < 1e-9 then phi(x) else (exp(skew * phi(x)) - 1) / skew
density = y^(shape - 1) * (1 + x^2)^(1 - shape) * exp(turned + skewed) * (1 + weight * phi(x))"""

let private normalizer =
    """factor F
param y >= 0
param shape > 0 = 1
param noise >= 0 = 0
normalizer = y^(shape - 1) * Phi(m / sqrt(v + 1 + sqrt(noise) * sqrt(noise)))"""

let private factors = lazy (List.map FactorType.Compile [ density; normalizer ])

[<Law>]
let ``The gradient at a special value of a parameter is the slope of log Z there`` () =
    forAll
        (Gen.zip3 (Gen.zip (Gen.choose (0, 1)) (real 0.2 4.0)) (real -2.0 2.0) (real 0.2 3.0))
        (fun ((which, y), m, v) ->
            let kind = factors.Value[which].Kind
            let factor = kind.Create(struct ("y", y))
            let gradient = Array.zeroCreate<float> kind.Parameters.Count
            factor.ParameterGradient(m, v, System.Span gradient)

            [ 1 .. gradient.Length - 1 ]
            |> List.forall (fun i ->
                let p, step = kind.Parameters[i], 1e-3

                let logZ k =
                    factor.With(p.Name, p.Default.Value + k * step).Tilt(m, v, System.Span.Empty)

                near 1e-4 ((4.0 * logZ 1.0 - logZ 2.0 - 3.0 * logZ 0.0) / (2.0 * step)) gradient[i]))

[<Theory>]
[<InlineData("x^(a - 3)", 3.0)>]
[<InlineData("exp(x / (2 * a + 1))", -0.5)>]
[<InlineData("if a == 7 then 1 else phi(a * x)", 7.0)>]
let ``The special values of a parameter are found`` (formula: string, expected: float) =
    Assert.Contains(expected, FactorFile.Parse($"factor F\nparam a\ndensity = {formula}").SpecialValues "a")
