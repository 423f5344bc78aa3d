namespace Wick.Numeric.Sparse;

/// <summary>
/// The first steps of an order by minimum degree, for a graph that a few long edges leave without good cuts. Each round
/// eliminates nodes that have few neighbours and none of each other, so that a chain halves and ancestors stay few.
/// </summary>
internal static class Peeling
{
    /// <summary>
    /// Beyond this many neighbours the rest is nearly dense, and each step here would cost their square.
    /// </summary>
    private const int MostNeighbours = 100;

    /// <summary>A round also takes nodes with up to this many times the fewest neighbours.</summary>
    private const double Tolerance = 1.5;

    /// <summary>Each round may add a level to the tree of supernodes, which is walked by recursion.</summary>
    private const int MostRounds = 300;

    /// <summary>The pieces of the nodes that are peeled, and then all the rest as one.</summary>
    public static List<int[]> Pieces(IndexLists neighbours, bool[] isLast)
    {
        int count = neighbours.Count, marks = 0;
        int[][] around = [.. Enumerable.Range(0, count)
            .Select(node => Array.FindAll(neighbours[node].ToArray(), other => other != node && !isLast[other]))];
        List<int> left = [.. Enumerable.Range(0, count).Where(node => !isLast[node])], peeled = [], joined = [];
        int[] changedIn = new int[count], marked = new int[count];
        var isPeeled = new bool[count];
        void Join(int other, int node)
        {
            marked[other] = marked[node] = ++marks;
            joined.Clear();
            foreach (int[] list in (ReadOnlySpan<int[]>)[around[other], around[node]])
            {
                foreach (int next in list)
                {
                    if (marked[next] != marks)
                    {
                        marked[next] = marks;
                        joined.Add(next);
                    }
                }
            }

            around[other] = [.. joined];
        }

        for (int round = 1; round <= MostRounds && left.Count > 0; round++)
        {
            double most = Math.Min(MostNeighbours, Tolerance * Math.Max(2, left.Min(node => around[node].Length)));
            foreach (int node in left.Where(node => around[node].Length <= most).OrderBy(node => around[node].Length))
            {
                if (changedIn[node] < round)
                {
                    isPeeled[node] = true;
                    peeled.Add(node);
                    foreach (int other in around[node])
                    {
                        Join(other, node);
                        changedIn[other] = round;
                    }
                }
            }

            if (left.RemoveAll(node => isPeeled[node]) == 0)
            {
                break;
            }
        }

        int[] rest = [.. Enumerable.Range(0, count).Where(node => !isPeeled[node])];
        return [.. Merged(peeled, around).Append(rest).Where(piece => piece.Length > 0)];
    }

    /// <summary>Each node joins the piece of its first eliminated neighbour, while that stays small.</summary>
    private static IEnumerable<int[]> Merged(List<int> peeled, int[][] around)
    {
        var turns = peeled.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int[][] pieces = [.. peeled.Select(node => new[] { node })];
        for (int turn = 0; turn < pieces.Length; turn++)
        {
            int parent = around[peeled[turn]].Select(other => turns.GetValueOrDefault(other, pieces.Length))
                .DefaultIfEmpty(pieces.Length).Min();
            if (parent < pieces.Length && pieces[turn].Length + pieces[parent].Length <= Dissection.LargestUncut)
            {
                pieces[parent] = [.. pieces[turn], .. pieces[parent]];
            }
            else
            {
                yield return pieces[turn];
            }
        }
    }
}
