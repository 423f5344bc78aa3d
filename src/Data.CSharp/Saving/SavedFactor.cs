using Wick.Compilation;
using Wick.Data.Fitting;
using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Data.Text;
using static Wick.Data.Saving.ModelFile;

namespace Wick.Data.Saving;

/// <summary>
/// The factor of a saved model: a name that Wick knows, or a text in the factor language. Never a path.
/// </summary>
internal sealed record SavedFactor
{
    public required string Name { get; init; }

    /// <summary>The text of a user's factor file.</summary>
    public string? Source { get; init; }

    /// <summary>Every value that the rows share, so that a later change of a default changes nothing.</summary>
    public required IReadOnlyDictionary<string, double> Parameters { get; init; }

    /// <summary>Those of them that were learned.</summary>
    public IReadOnlyList<string> Learned { get; init; } = [];

    public static SavedFactor Of(Fit fit) => new()
    {
        Name = fit.Target.Name,
        Source = fit.Target.Factor?.OwnSource,
        Parameters = (fit.Target with { Link = null }).SharedValues(fit.Data.Coding.Schema.Gives).ToDictionary(),
        Learned = [.. fit.Latent.Parameters.Keys],
    };

    public TargetModel Restore(TableCoding coding)
    {
        TargetCode code = coding.Target;
        if (code.Form == TargetForm.Factor)
        {
            Require(
                Source is not null || FactorType.Names.Contains(Name),
                $"the factor {Prose.Quoted(Name)} has no source, and is none that this version knows by name");
            var factor =
                new FactorChoice(Source is null ? FactorType.Load(Name) : FactorType.Compile(Source), Parameters);
            factor.Require(
                name => name == "y" ? coding.Schema.Target is not null : coding.Schema.Parameters.ContainsKey(name),
                "which the file does not");
            return new TargetModel(code, factor) { Learned = Learned };
        }

        int cuts = code.Form == TargetForm.Ordinal ? code.Levels!.Count - 1 : 0;
        Require(
            Enumerable.Range(1, cuts).All(k => Parameters.ContainsKey($"cut{k}")), "the factor lacks a cut point");
        var model = new TargetModel(code, null) { IsLogit = Name == TargetModel.OrdinalLogit };
        return Learned.Count > 0 ? model : model.With(Parameters);
    }
}
