module Wick.Properties.CornishFisherLaws

open FsCheck.FSharp
open MathNet.Numerics.Distributions
open Wick.Numeric.Generated
open Wick.Symbolic
open Wick.Properties.Algebraic

let private terms = CornishFisher.terms 4

/// Abramowitz and Stegun, 26.2.49 to 26.2.51.
[<Law>]
let ``The generated terms of a quantile are the textbook's`` () =
    forAll (Gen.three (real -3.0 3.0)) (fun (z, k3, k4) ->
        near 1e-13 ((z * z - 1.0) * k3 / 6.0) (CornishFisher.First(z, k3))
        && near
            1e-13
            ((z ** 3.0 - 3.0 * z) * k4 / 24.0 - (2.0 * z ** 3.0 - 5.0 * z) * k3 * k3 / 36.0)
            (CornishFisher.Second(z, k3, k4)))

/// A gamma variable of shape n has kᵣ = (r − 1)! / √nʳ⁻², so the terms up to order l leave an error of 1 / √nˡ⁺¹.
[<Law>]
let ``Each term of a quantile gains an order on a gamma variable`` () =
    forAll (Gen.zip3 (real -2.5 2.5) (real 5.0 20.0) (Gen.choose (1, terms.Length))) (fun (z, root, order) ->
        let valueOf (name: string) =
            if name = "z" then
                z
            else
                float (Counting.factorial (int name[1..] - 1)) / root ** (float name[1..] - 2.0)

        let quantile =
            z
            + List.sumBy (Fractions.nested symbol >> Evaluation.evaluate valueOf) terms[.. order - 1]

        near
            (root ** -(float order + 1.0) / 4.0)
            (Normal.CDF(0.0, 1.0, z))
            (Gamma.CDF(root * root, root, root + quantile)))
