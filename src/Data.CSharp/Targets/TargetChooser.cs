using Wick.Data.Columns;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Targets;

/// <summary>
/// Decides on the <see cref="TargetModel"/> of some rows of training data, and warns of likely slips.
/// </summary>
internal sealed class TargetChooser(ModelDescription description, ColumnRoles roles, int[] rows, Action<string> warn)
{
    private const string All = "all";
    private const string Mean = "mean";

    /// <summary>Whole numbers with at most this many values may be codes.</summary>
    private const int MostCodes = 12;

    private bool LearnsMean => description.Learn.Contains(Mean)
        || (description.Learn.Contains(All) && description.PriorMean is null);

    /// <summary>Chooses, given the factor that the description names, or else probit.</summary>
    public TargetModel Choose(FactorChoice factor)
    {
        if (roles.Target is not { } target)
        {
            return description.Levels is null && description.Factor != TargetModel.Multinomial
                ? OfFactor(factor, description.Learn)
                : throw new WickException("Classes and levels need a target, but y is set with `Parameters`.");
        }

        // Numbers keep the factor of evenly spaced levels, unless the cut points are asked for.
        bool givesNone = description.Parameters.Count + roles.Parameters.Count == 0;
        bool learnsCuts = description.Factor == TargetModel.OrdinalLogit
            ? givesNone || description.Levels is not null
            : description.Factor == TargetModel.Ordinal && description.Learn.Contains(All) && givesNone;
        return (learnsCuts ? TargetModel.Ordinal : DefaultFactor.For(description, roles.Table, target, rows)) switch
        {
            TargetModel.Multinomial when OfLevels(target, TargetForm.Multinomial) is var classes => classes with
            {
                Reason = description.Factor is null ? $"the target has {classes.Code.Levels!.Count} classes" : null,
            },
            TargetModel.Ordinal => OfLevels(target, TargetForm.Ordinal) with
            {
                Reason = description is { Factor: null, Levels: null } ? "the target's levels are ordered" : null,
            },
            DefaultFactor.Probit =>
                OfFactor(new FactorChoice(DefaultFactor.Probit, description.Parameters), description.Learn),
            DefaultFactor.Gaussian => OfNumbers(target),
            _ when description.Levels is not null => throw new WickException(
                $"`Levels` orders the target of `Factor = ordinal`, but the factor is {factor.Name}."),
            _ => OfFactor(factor, description.Learn),
        };
    }

    private TargetModel OfNumbers(Column target)
    {
        HintAtWholeNumbers(target);
        var gaussian = new FactorChoice(DefaultFactor.Gaussian, description.Parameters);
        return OfFactor(gaussian, [All, .. description.Learn]) with
        {
            LearnsMean = LearnsMean || description.PriorMean is null,
            Reason = "the target is numbers",
        };
    }

    private void HintAtWholeNumbers(Column target)
    {
        if (!Array.TrueForAll(rows, row => target.TryGetNumber(row, out double y) && double.IsInteger(y) && y >= 0))
        {
            return;
        }

        // Gaussian noise serves counts that are far from zero, if their sds, which go as the root, are within twofold.
        const double SmallCount = 10, WideRatio = 4;
        double[] counts = Array.ConvertAll(rows, row => target.TryGetNumber(row, out double y) ? y : 0);
        if (counts.Min() >= SmallCount && counts.Max() < WideRatio * counts.Min())
        {
            return;
        }

        string codes = TargetLevels.Seen(target, rows).Length > MostCodes ? ""
            : " For codes of classes use `Factor = multinomial`, and for ordered levels `Factor = ordinal` "
                + "`Learn = all`.";
        warn($"{roles.Table.Name}: the target, {target}, holds whole numbers, and is modelled with Gaussian noise. "
            + $"For counts use `Factor = poisson` (or negative-binomial) with `Learn = all`.{codes}");
    }

    private TargetModel OfLevels(Column target, TargetForm form)
    {
        bool isOrdinal = form == TargetForm.Ordinal;
        string? misfit = description.Parameters.Keys.Concat(roles.Parameters.Keys)
            .Concat(description.Learn.Except(isOrdinal ? [All, DefaultFactor.Cuts] : [All]))
            .Select(name => $"no parameter '{name}'")
            .Append(description.Positive is null ? null : "no positive class")
            .Append(description.PriorMean is null ? null : "no prior mean")
            .FirstOrDefault(problem => problem is not null);
        if (misfit is not null)
        {
            throw new WickException(isOrdinal
                ? $"An ordinal model with learned cut points has {misfit}: the cuts stand for them all."
                : $"A multinomial model has {misfit}: only the differences between its classes count.");
        }

        string[] levels = isOrdinal
            ? TargetLevels.Ordered(target, rows, description.Levels, warn)
            : TargetLevels.Classes(target, rows, description.Levels, warn);
        return new TargetModel(new TargetCode(Form: form, Levels: levels), null)
        {
            IsLogit = description.Factor == TargetModel.OrdinalLogit,
        };
    }

    private TargetModel OfFactor(FactorChoice factor, IReadOnlyList<string> learn)
    {
        CheckColumns(factor);
        string[] learned = Learnable(factor, learn);
        factor = factor.WithStarts(learned);
        factor.Require(roles.Gives, "or with a column of that name");
        var model = new TargetModel(new TargetCode(), factor) { Learned = learned, LearnsMean = LearnsMean };
        if (roles.Target is not { } target)
        {
            return model;
        }

        Observation observation = RowFactors.Of(model, roles, _ => { }).Observe(rows[0])!;
        if (observation.Type == ObservationType.Label || description.Positive is not null
            || ClassLabels.AreWords(target, rows))
        {
            var classes = ClassLabels.Of(target, rows, description.Positive);
            double negative = observation.Type == ObservationType.Count ? 0 : observation.NegativeLabel;
            return model with { Code = new TargetCode(classes, negative) };
        }

        WarnOfDefaults(factor, observation, learned);
        return model with { Code = new TargetCode(IsNoise: observation.IsNoise) };
    }

    /// <summary>A user who has named no factor, or who gets no report, may not know what its parameters are.</summary>
    private void CheckColumns(FactorChoice factor)
    {
        foreach (var (name, column) in roles.Parameters.Where(entry => entry.Key != ColumnRoles.Precision))
        {
            if (!factor.Parameters.Contains(name))
            {
                throw new WickException($"{column} is to give the parameter {name}, but the target's factor, "
                    + $"{factor.Name}, has none of that name. Choose one with `Factor`.");
            }

            if ((description.Factor is null || description.FeaturesMayGiveParameters)
                && description.Bind?.ContainsKey(name) != true)
            {
                warn($"{roles.Table.Name}: {column} gives the {name} of the factor {factor.Name} in each row, and is "
                    + $"no feature. `Bind[{name}] = {column.Name}` confirms that. If it is a feature, rename it"
                    + (description.FeaturesMayGiveParameters ? "." : ", or name it in a formula or `Features`."));
            }
        }
    }

    private string[] Learnable(FactorChoice factor, IReadOnlyList<string> learn)
    {
        KindParameter[] able = [.. factor.Kind.Parameters.Where(entry => entry.CanBeLearned && entry.Name != "y")];
        string[] names = [.. able.Select(entry => entry.Name)], named = [.. learn.Except([All, Mean])];
        if (named.Except(names).FirstOrDefault() is { } unknown)
        {
            throw new WickException($"`Learn` names '{unknown}', but with the factor {factor.Name} it takes "
                + $"{Prose.List([.. names, Mean, All], most: 12)}.{Spelling.Suggest(unknown, [.. names, Mean, All])}");
        }

        if (Array.Find(named, roles.Gives) is { } given)
        {
            throw new WickException($"`Learn` names {given}, but {roles.Parameters[given]} gives it for each row.");
        }

        // An infinite default is a limit that is not in use. Probit's parameters repeat the mean and the amplitude.
        bool IsOpen(KindParameter entry) => factor.OpenParameters.Contains(entry.Name) && !roles.Gives(entry.Name)
            && double.IsFinite(entry.Default ?? 0) && factor.Kind != FactorKinds.Find("probit");
        return [.. able.Where(entry => named.Contains(entry.Name) || (learn.Contains(All) && IsOpen(entry)))
            .Select(entry => entry.Name)];
    }

    private void WarnOfDefaults(FactorChoice factor, Observation observation, string[] learned)
    {
        bool HasDefault(string name) =>
            factor.OpenParameters.Contains(name) && !roles.Gives(name) && !learned.Contains(name);
        KindParameter[] ends = [.. factor.Kind.Parameters.Where(
            entry => entry.Role is ParameterRole.Lowest or ParameterRole.Highest)];
        string[] unset = [.. ends.Where(end => HasDefault(end.Name) && double.IsInfinity(end.Default ?? 0))
            .Select(end => $"`Parameters[{end.Name}] = VALUE`")];
        if (observation.Type == ObservationType.Level && unset.Length > 0)
        {
            warn($"The factor {factor.Name} lacks an end level, so it gives probability to levels that do not exist. "
                + $"Give {string.Join(" and ", unset)}, or use `Factor = ordinal` with `Levels` or with `Learn = all` "
                + "alone, which learn the cut points.");
        }
        else if (observation.Type == ObservationType.Real && unset.Length > 0 && unset.Length == ends.Length)
        {
            warn($"The factor {factor.Name} has no limit, so it censors nothing. "
                + $"Give {string.Join(" or ", unset)}, or a column of that name.");
        }

        if (observation is { IsNoise: true, Scale: { } scale } && HasDefault(scale))
        {
            warn($"The noise's scale is not learned, and has its default. Give it with `Parameters[{scale}] = VALUE`, "
                + $"or learn it with `Learn = {scale}` or `Learn = all`.");
        }

        foreach (KindParameter entry in factor.Kind.Parameters.Where(e => e.IsLearnedByDefault && HasDefault(e.Name)))
        {
            warn($"The {entry.Name} is not learned, and has its default. Give it with "
                + $"`Parameters[{entry.Name}] = VALUE`, or learn it with `Learn = all`.");
        }
    }
}
