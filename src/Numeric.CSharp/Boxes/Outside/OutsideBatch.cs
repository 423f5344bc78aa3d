using System.Numerics;
using System.Runtime.CompilerServices;
using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Dense;
using Wick.Numeric.Sampling;
using Wick.Numeric.Special;
using static Wick.Numeric.Dense.Vectors;

namespace Wick.Numeric.Boxes.Outside;

/// <summary>
/// Many draws of the mass outside a box, side by side. Each point outside belongs to the face that it exceeds most. A
/// standardized draw z of the Gaussian is slid along each face's regression line, x = z + ρ (y − z_f), where y is a
/// standard normal. With excesses e = z − distance, face f leads once y ≥ z_f + max (e_g − e_f) / (1 − ρ_fg), so its
/// share is a normal tail in closed form. No draw misses the rare event, and each serves every face.
/// </summary>
/// <remarks>Masses are in units of the normal density at the nearest face, so that none underflows.</remarks>
internal sealed class OutsideBatch
{
    /// <summary>Draws are taken four vectors at a time; this is a multiple of that at every width.</summary>
    public const int Smallest = 32;

    /// <summary>The tail beyond this many deviations is zero beside any that a double can hold.</summary>
    private const double Farthest = 60;

    /// <summary>Mills' ratio over t, as a function of t = 1 / (1 + x/4).</summary>
    private static readonly FittedPolynomial Mills =
        new(t => Normal.MillsRatio(4 / t - 4) / t, 1 / (1 + Farthest / 4), 1);

    private readonly Face[] faces;
    private readonly FaceSelection selection;
    private readonly Block<double> unitRoot;
    private readonly double nearest;
    private readonly int capacity;
    private readonly Block<double> normals;
    private readonly Block<double> points;
    private readonly Block<double> excesses;

    /// <summary>The integral of y − z_f beyond each chosen face, for each draw.</summary>
    private readonly Block<double> slides;

    /// <summary>What the slides add to each variable, for each draw.</summary>
    private readonly Block<double> moves;
    private readonly double[] squaredSlides;
    private readonly double[] mass;
    private readonly double[] counted;
    private readonly double[] lead;

    public OutsideBatch(Face[] faces, FaceSelection selection, Block<double> unitRoot, int capacity)
    {
        (this.faces, this.selection, this.unitRoot, this.capacity) = (faces, selection, unitRoot, capacity);
        nearest = Face.Nearest(faces);
        normals = Block<double>.Create(capacity, unitRoot.Columns);
        points = Block<double>.Create(capacity, unitRoot.Rows);
        moves = Block<double>.Create(capacity, unitRoot.Rows);
        excesses = Block<double>.Create(capacity, faces.Length);
        slides = Block<double>.Create(capacity, selection.Entries.Length);
        squaredSlides = new double[selection.Entries.Length];
        (mass, counted, lead) = (new double[capacity], new double[capacity], new double[capacity]);
    }

    /// <summary>Sums over one random shift of a lattice.</summary>
    public OutsideMoments Run(Lattice lattice, Random random, bool withProducts, CancellationToken cancellationToken)
    {
        var sums = new OutsideMoments(unitRoot.Rows, withProducts) { Draws = lattice.Points };
        double[] shifts = new double[normals.Columns], below = new double[capacity], above = new double[capacity];
        Array.Fill(below, double.NegativeInfinity);
        Array.Fill(above, double.PositiveInfinity);
        Array.Clear(squaredSlides);
        foreach (ref double shift in shifts.AsSpan())
        {
            shift = random.NextDouble();
        }

        for (int first = 0; first < lattice.Points; first += capacity)
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (int d = 0; d < shifts.Length; d++)
            {
                lattice.Fill(d, first, shifts[d], normals.Column(d));
                NormalDraws.Draw(below, above, normals.Column(d), lead);
            }

            Array.Clear(counted);
            counted.AsSpan(0, Math.Min(capacity, lattice.Points - first)).Fill(1);
            Integrate();
            AddMoments(sums);
        }

        AddSquaredSlides(sums);
        return sums;
    }

    private void Integrate()
    {
        Product.MultiplyPacked(points, normals, unitRoot.Transposed, 1, false, Shape.Full);
        for (int f = 0; f < faces.Length; f++)
        {
            excesses.Column(f).Fill(-faces[f].Distance);
            AddScaled(excesses.Column(f), faces[f].Sign, points.Column(faces[f].Variable));
        }

        Array.Clear(mass);
        for (int k = 0; k < selection.Entries.Length; k++)
        {
            FindLeads(selection.Entries[k]);
            IntegrateBeyond(k);
        }

        Product.MultiplyPacked(moves, slides, selection.Correlations.Transposed, 1, false, Shape.Full);
    }

    /// <summary>How far each draw must slide before this face is crossed and leads its rivals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindLeads(FaceSelection.Entry entry)
    {
        Span<Vector<double>> all = AsVectors(excesses.Data), leads = AsVectors(lead);
        int stride = excesses.ColumnStride / Vector<double>.Count;
        int[] rivals = entry.Rivals;
        double[] gains = entry.Gains;
        for (int v = 0; v < leads.Length; v += 4)
        {
            Span<Vector<double>> own = all.Slice(entry.Face * stride + v, 4);
            Vector<double> e0 = own[0], e1 = own[1], e2 = own[2], e3 = own[3], a = -e0, b = -e1, c = -e2, d = -e3;
            for (int k = 0; k < rivals.Length; k++)
            {
                Span<Vector<double>> rival = all.Slice(rivals[k] * stride + v, 4);
                var gain = new Vector<double>(gains[k]);
                a = Vector.MaxNative(a, (rival[0] - e0) * gain);
                b = Vector.MaxNative(b, (rival[1] - e1) * gain);
                c = Vector.MaxNative(c, (rival[2] - e2) * gain);
                d = Vector.MaxNative(d, (rival[3] - e3) * gain);
            }

            (leads[v], leads[v + 1], leads[v + 2], leads[v + 3]) = (a, b, c, d);
        }
    }

    /// <summary>Beyond y, the integrals of 1, y and y² are Φ(−y), φ(y) and Φ(−y) + y φ(y).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void IntegrateBeyond(int k)
    {
        FaceSelection.Entry entry = selection.Entries[k];
        Span<Vector<double>> own = AsVectors(excesses.Column(entry.Face)), slide = AsVectors(slides.Column(k));
        Span<Vector<double>> leads = AsVectors(lead), masses = AsVectors(mass), weights = AsVectors(counted);
        Vector<double> distance = new(faces[entry.Face].Distance), least = new(nearest), squares = default;
        FittedPolynomial mills = Mills;
        for (int v = 0; v < leads.Length; v++)
        {
            Vector<double> z = own[v] + distance, y = Vector.MinNative(z + leads[v], new(Farthest));
            Vector<double> exponent = Vector.MaxNative((least - y) * (least + y) * 0.5, new(-Farthest));
            Vector<double> density = Vector.Exp(exponent) * weights[v] * entry.Weight;
            Vector<double> t = Vector<double>.One / (Vector<double>.One + y * 0.25), tail = density * t * mills.At(t);
            masses[v] += tail;
            slide[v] = density - z * tail;
            squares += tail + (y - z) * density - z * slide[v];
        }

        squaredSlides[k] += Vector.Sum(squares);
    }

    /// <summary>
    /// ∫ xᵢ xⱼ = zᵢ zⱼ mass + zᵢ moveⱼ + moveᵢ zⱼ, and a term in the squared slides that is added last.
    /// </summary>
    private void AddMoments(OutsideMoments sums)
    {
        sums.Mass += Sum(mass);
        for (int i = 0; i < points.Columns; i++)
        {
            Span<double> z = points.Column(i), move = moves.Column(i);
            sums.First[i] += Dot(z, mass) + Dot(move, counted);
            AddProduct(move, z, mass, 0.5);
            sums.Second[i] += 2 * Dot(z, move);
        }

        if (sums.Products is { } products)
        {
            Product.Multiply(products, points.Transposed, moves, 1, true, Shape.LowerC);
            Product.Multiply(products, moves.Transposed, points, 1, true, Shape.LowerC);
        }
    }

    private void AddSquaredSlides(OutsideMoments sums)
    {
        Block<double> correlations = selection.Correlations;
        for (int k = 0; k < squaredSlides.Length; k++)
        {
            AddProduct(sums.Second, correlations.Column(k), correlations.Column(k), squaredSlides[k]);
        }

        if (sums.Products is { } products)
        {
            var weighted = Block<double>.Create(correlations.Rows, correlations.Columns);
            for (int k = 0; k < squaredSlides.Length; k++)
            {
                AddScaled(weighted.Column(k), squaredSlides[k], correlations.Column(k));
            }

            Product.Multiply(products, weighted, correlations.Transposed, 1, true, Shape.LowerC);
        }
    }
}
