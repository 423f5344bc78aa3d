module Wick.Properties.FormLaws

open Xunit
open Wick.Numeric
open Wick.Properties.Algebraic

let private compile (normalizer: string) : Factor =
    let cache = System.IO.Path.Combine(System.AppContext.BaseDirectory, "factor-cache")

    Wick.Compilation.FactorType
        .Compile($"factor F\nparam a\nnormalizer = {normalizer}", cache)
        .Create(dict [ "a", 0.2 ])

[<Fact>]
let ``A user's mixture is recovered, with its constant`` () =
    let mixture =
        compile
            "a / 10 + (1 - a) * (exp(-(3 - m)^2 / (2 * (v + 4))) / sqrt(2 * pi * (v + 4)) \
             + phi(m / sqrt(v)) / sqrt(4 * v))"
        |> FactorExtensions.AsMixture

    let found =
        [
            for term in mixture.Components do
                yield! [ exp term.LogWeight; term.Mean; term.Variance ]
        ]

    Assert.True(List.forall2 (near 1e-14) [ 0.02; 0.8; 3.0; 4.0; 0.4; 0.0; 0.0 ] (exp mixture.LogConstant :: found))

[<Fact>]
let ``A user's limits are recovered, whichever way they are written`` () =
    let limits =
        (compile "1 - erf((m - a) / sqrt(2 * v + 6))" |> FactorExtensions.AsLimits).Value

    Assert.Equal(-infinity, limits.Lower)

    Assert.True(
        List.forall2 (near 1e-14) [ log 2.0; 0.2; 3.0 ] [ limits.LogHeight; limits.Upper; limits.NoiseVariance ]
    )
