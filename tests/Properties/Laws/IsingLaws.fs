module Wick.Properties.IsingLaws

open System
open FsCheck
open FsCheck.FSharp
open Wick.Numeric
open Wick.Numeric.Generated
open Wick.Properties.Algebraic

type private Spins =
    {
        Edges: (int * int * float) list
        Fields: float list
    }

let private modelOf (spins: Spins) =
    IsingModel.FromEdges([ for i, j, coupling in spins.Edges -> struct (i, j, coupling) ], spins.Fields)

let private precise = InferenceOptions(Tolerance = 1e-10, Orders = [| 3; 4; 5; 6 |])

let private solve (structure: IsingStructure) (spins: Spins) =
    (modelOf spins).Solve(IsingOptions(Structure = structure), precise)

let private allNear (tolerance: float) (expected: float seq) (actual: float seq) =
    List.forall2 (near tolerance) (List.ofSeq expected) (List.ofSeq actual)

/// Random couplings on the pairs that a generator picks for each number of spins.
let private spinsOn (strength: float) (pairs: int -> Gen<(int * int) list>) =
    gen {
        let! count = Gen.choose (2, 8)
        let! joined = pairs count
        let! couplings = Gen.listOfLength joined.Length (real -strength strength)
        let! fields = Gen.listOfLength count (real -0.5 0.5)

        return
            {
                Edges = List.map2 (fun (i, j) coupling -> i, j, coupling) joined couplings
                Fields = fields
            }
    }

let private tree count =
    Gen.collectToList (fun spin -> Gen.choose (0, spin - 1) |> Gen.map (fun parent -> parent, spin)) [ 1 .. count - 1 ]

let private pairs count =
    Gen.shuffle [ 0 .. count - 1 ]
    |> Gen.map (fun order -> [ for k in 0 .. count / 2 - 1 -> order[2 * k], order[2 * k + 1] ])

let private complete count =
    Gen.constant
        [
            for j in 0 .. count - 1 do
                for i in 0 .. j - 1 -> i, j
        ]

/// Z, and the average of a function of the state, by enumeration.
let private enumerate (spins: Spins) =
    let weighted =
        [
            for bits in 0 .. (1 <<< spins.Fields.Length) - 1 do
                let x i = float (2 * ((bits >>> i) &&& 1) - 1)

                let pairwise =
                    spins.Edges |> List.sumBy (fun (i, j, coupling) -> coupling * x i * x j)

                x, exp (pairwise + List.sum (List.mapi (fun i field -> field * x i) spins.Fields))
        ]

    let z = List.sumBy snd weighted
    z, (fun (value: (int -> float) -> float) -> List.sumBy (fun (x, weight) -> value x * weight) weighted / z)

let private isExact (structure: IsingStructure) (spins: Spins) =
    let result = solve structure spins
    let z, average = enumerate spins

    near 1e-10 (log z) result.LogZEP
    && Seq.forall (near 1e-10 0.0) result.Terms.Values
    && allNear 1e-9 (Seq.init spins.Fields.Length (fun i -> average (fun x -> x i))) result.Mean
    && result.Edges.Count = spins.Edges.Length
    && result.Edges
       |> Seq.forall (fun edge -> near 1e-9 (average (fun x -> x edge.First * x edge.Second)) edge.Correlation)

[<Law>]
let ``a tree is solved exactly, with no correction`` () =
    forAll (spinsOn 12.0 tree) (isExact IsingStructure.Tree)

[<Law>]
let ``disjoint pairs are solved exactly`` () =
    forAll (spinsOn 12.0 pairs) (isExact IsingStructure.Pairs)

[<Law>]
let ``elimination equals enumeration`` () =
    forAll (spinsOn 3.0 (complete >> Gen.bind Gen.subListOf)) (fun spins ->
        let exact = (modelOf spins).SolveExactly()
        let z, average = enumerate spins

        near 1e-12 (log z) exact.LogZ
        && allNear 1e-11 (Seq.init spins.Fields.Length (fun i -> average (fun x -> x i))) exact.Mean)

[<Law>]
let ``a forest with no edges equals the factorized result`` () =
    forAll (spinsOn 0.4 complete) (fun spins ->
        let options = InferenceOptions(Tolerance = 1e-10)

        let forest =
            (modelOf spins).Solve(IsingOptions(Structure = IsingStructure.Tree, Edges = [||]), options)

        let couplings = Array2D.zeroCreate spins.Fields.Length spins.Fields.Length

        for i, j, coupling in spins.Edges do
            couplings[i, j] <- coupling
            couplings[j, i] <- coupling

        // The general solver, from its own start, shares no code with the forest's.
        let factors = [ for _ in spins.Fields -> SpinFactor() :> Factor ]

        let general =
            LatentGaussianModel.FromCouplings(couplings, spins.Fields, factors).Solve(options)

        let values (result: InferenceResult) =
            [
                result.LogZEP
                yield! result.Terms.Values
                yield! result.MeanEP
                yield! result.MeanShift
            ]

        allNear 1e-7 (values general) (values forest)
        && allNear
            1e-7
            (values general)
            (values ((modelOf spins).Solve(IsingOptions(Structure = IsingStructure.Factorized), options))))

[<Law>]
let ``relabelling and flipping the spins changes nothing`` () =
    let cases =
        gen {
            let! spins = spinsOn 0.4 complete
            let! order = Gen.shuffle [ 0 .. spins.Fields.Length - 1 ]
            let! signs = Gen.arrayOfLength spins.Fields.Length (Gen.elements [ -1.0; 1.0 ])

            let! structure =
                Gen.elements [ IsingStructure.Factorized; IsingStructure.Pairs; IsingStructure.Tree ]

            return spins, order, signs, structure
        }

    forAll cases (fun (spins, order, signs, structure) ->
        let move (values: float seq) =
            values
            |> Seq.mapi (fun i value -> signs[i] * value)
            |> List.ofSeq
            |> List.permute (Array.get order)

        let moved =
            {
                Edges =
                    [
                        for i, j, coupling in spins.Edges -> order[i], order[j], signs[i] * signs[j] * coupling
                    ]
                Fields = move spins.Fields
            }

        let before, after = solve structure spins, solve structure moved

        allNear 1e-7 [ before.LogZ; yield! before.Terms.Values ] [ after.LogZ; yield! after.Terms.Values ]
        && allNear 1e-7 (move before.MeanShift) after.MeanShift)

[<Law>]
let ``two spins give log R = J^4 / 6 to leading order`` () =
    forAll (real 0.005 0.05) (fun coupling ->
        let result =
            solve
                IsingStructure.Factorized
                {
                    Edges = [ 0, 1, coupling ]
                    Fields = [ 0.0; 0.0 ]
                }

        near (6.0 * coupling ** 2.0) 1.0 (result.LogR.Value / (coupling ** 4.0 / 6.0)))

/// The sum over all indices of a[i] b[j] ∏ m[iₖ, jₖ] / l!, where a tensor's entry depends on how many indices are 1.
let private contract (order: int) (a: float[]) (b: float[]) (m: int -> int -> float) =
    let ones (bits: int) =
        Numerics.BitOperations.PopCount(uint bits)

    let indices = [ 0 .. (1 <<< order) - 1 ]

    List.allPairs indices indices
    |> List.sumBy (fun (i, j) ->
        [ 0 .. order - 1 ]
        |> List.fold
            (fun term k -> term * m ((i >>> k) &&& 1) ((j >>> k) &&& 1) / float (k + 1))
            (a[ones i] * b[ones j]))

[<Law(MaxTest = 40)>]
let ``the emitted terms equal a brute-force tensor contraction`` () =
    forAll (Gen.zip (Gen.choose (3, 6)) (Gen.arrayOfLength 18 (real -2.0 2.0))) (fun (order, values) ->
        let a, b, m = values[..order], values[7 .. 7 + order], values[14..]

        let node (tensor: float[]) =
            Array.mapi (fun k entry -> if k = 0 then entry else 0.0) tensor

        let expected left right =
            contract order left right (fun i j -> m[2 * i + j])

        near 1e-11 (expected a b) (PairTerms.EdgeEdge(order, a, b, m[0], m[1], m[2], m[3]))
        && near 1e-11 (expected a (node b)) (PairTerms.EdgeNode(order, a, b[0], m[0], m[2]))
        && near 1e-11 (expected (node a) (node b)) (PairTerms.NodeNode(order, a[0], b[0], m[0])))

[<Law(MaxTest = 12)>]
let ``the tree's terms equal the general sum over edges and nodes with their powers`` () =
    forAll (Gen.zip (Gen.choose (3, 6)) (spinsOn 0.4 complete)) (fun (order, spins) ->
        let options =
            InferenceOptions(Tolerance = 1e-10, Orders = [| order |], FullCovariance = true)

        let result =
            (modelOf spins).Solve(IsingOptions(Structure = IsingStructure.Tree), options)

        let sigma i j = result.CovarianceEP[i][j]
        let edges = [ for edge in result.Edges -> edge.First, edge.Second ]

        // A factor is its power, its two spins (a node has one twice), its cumulants and the inverse of its covariance.
        let factor power (i, j) =
            let moments = Map [ "M1", result.MeanEP[i]; "M2", result.MeanEP[j]; "C", sigma i j ]

            let cumulants =
                Array.init (order + 1) (fun k ->
                    Wick.Symbolic.Cumulants.derive Wick.Symbolic.Families.twoSpins [ order - k; k ]
                    |> Wick.Symbolic.Fractions.nested Wick.Symbolic.Arithmetic.symbol
                    |> Wick.Symbolic.Evaluation.evaluate (fun name -> moments[name]))

            let determinant = sigma i i * sigma j j - sigma i j ** 2.0

            let inverse =
                if i = j then
                    [ i, 0, 1.0 / sigma i i ]
                else
                    [
                        i, 0, sigma j j / determinant
                        j, 1, sigma i i / determinant
                        i, 1, -(sigma i j) / determinant
                        j, 0, -(sigma i j) / determinant
                    ]

            power, cumulants, inverse

        let degree spin =
            edges |> List.filter (fun (i, j) -> i = spin || j = spin) |> List.length

        let factors =
            List.map (factor 1.0) edges
            @ List.init spins.Fields.Length (fun i -> factor (1.0 - float (degree i)) (i, i))
            |> List.indexed

        let term ((first, (power, a, left)), (second, (otherPower, b, right))) =
            let m =
                Array2D.init 2 2 (fun row column ->
                    List.allPairs left right
                    |> List.sumBy (fun ((i, r, x), (j, c, y)) ->
                        if (r, c) = (row, column) then x * sigma i j * y else 0.0))

            power
            * (otherPower - (if first = second then 1.0 else 0.0))
            * contract order a b (Array2D.get m)
            / 2.0

        near 1e-8 (List.allPairs factors factors |> List.sumBy term) result.Terms[order])
