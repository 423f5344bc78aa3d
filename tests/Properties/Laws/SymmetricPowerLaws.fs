module Wick.Properties.SymmetricPowerLaws

open System
open FsCheck.FSharp
open Xunit
open Wick.Numeric.Gaussians.Markov
open Wick.Symbolic
open Wick.Properties.Algebraic

/// Every size up to 7 at every order, but for those whose full tensors would take long.
let shapes: obj array seq =
    seq {
        for size, order in List.allPairs [ 1..7 ] [ 1..6 ] do
            if pown size order <= 5000 then
                [| box size; box order |]
    }

/// The variable of each leg of an entry of the full tensor.
let private legs (size: int) (order: int) (index: int) =
    [ for leg in 0 .. order - 1 -> index / pown size leg % size ]

[<Theory; MemberData(nameof shapes)>]
let ``The symmetric power equals the full Kronecker power`` (size: int) (order: int) =
    let random = Random(100 * size + order)

    let draw count =
        Array.init count (fun _ -> 2.0 * random.NextDouble() - 1.0)

    let power = SymmetricPower.Create(size, order)
    let matrix, vector, tensor = draw (size * size), draw size, draw power.Length
    let allLegs = Array.init (pown size order) (legs size order)

    let distinct =
        allLegs |> Array.map List.sortDescending |> Array.distinct |> Array.sort

    let place = readOnlyDict (distinct |> Seq.mapi (fun i entry -> entry, i))

    let unfold (packed: float array) =
        allLegs |> Array.map (fun entry -> packed[place[List.sortDescending entry]])

    let outer =
        allLegs |> Array.map (List.fold (fun product i -> product * vector[i]) 1.0)

    let onLeg (full: float array) (leg: int) =
        full
        |> Array.mapi (fun index _ ->
            let i = allLegs[index][leg]

            List.sum
                [
                    for j in 0 .. size - 1 -> matrix[i * size + j] * full[index + (j - i) * pown size leg]
                ])

    let expected =
        Array.map2 (fun entry term -> entry + 0.7 * term) (unfold tensor) outer
        |> fun added -> List.fold onLeg added [ 0 .. order - 1 ]

    power.AddPower(0.7, ReadOnlySpan vector, Span tensor)
    power.Transform(ReadOnlySpan matrix, Span tensor)

    Assert.True(Array.forall2 (near 1e-12) expected (unfold tensor))

    Assert.Equal(
        Array.sum (Array.map2 (*) expected outer),
        power.Contract(ReadOnlySpan tensor, ReadOnlySpan vector),
        1e-10
    )

[<Law(MaxTest = 20)>]
let ``The symmetric power is the sum over the counts of pairings`` () =
    let shape = Gen.elements [ 1, 6; 2, 2; 2, 5; 2, 6; 3, 3; 3, 4; 4, 3 ]

    forAll (Gen.zip shape (Gen.two (Gen.arrayOfLength 20 (real -1.0 1.0)))) (fun ((size, order), (matrix, tensor)) ->
        let entries = SymmetricPowers.entries size order

        let coefficient alpha alphaPrime =
            (SymmetricPowers.coefficient alpha alphaPrime).Terms
            |> List.sumBy (fun (monomial, count) ->
                monomial
                |> Map.fold (fun product (i, j) n -> product * pown matrix[i * size + j] n) (count.ToDouble()))

        let actual = tensor[.. entries.Length - 1]
        SymmetricPower.Create(size, order).Transform(ReadOnlySpan matrix, Span actual)

        entries
        |> List.map (fun alpha ->
            entries
            |> List.mapi (fun k source -> coefficient alpha source * tensor[k])
            |> List.sum)
        |> Seq.forall2 (near 1e-12) actual)
