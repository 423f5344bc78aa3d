namespace Wick.Cli.Reproduce.Spins;

/// <summary>One row of the paper's two Ising tables (Opper, Paquet and Winther, 2013), as printed.</summary>
/// <param name="Setting">The family of models.</param>
/// <param name="Marginals">The errors of LBP, EC, EC c and EC t.</param>
/// <param name="LogDeterminant">The error of the marginals by the log-determinant relaxation.</param>
/// <param name="LogZ">The errors of EC, EC c, EC εc, EC t and EC tc.</param>
internal sealed record PaperFigures(Setting Setting, double[] Marginals, double LogDeterminant, double[] LogZ)
{
    public static readonly PaperFigures[] All =
    [
        new(new(false, Coupling.Repulsive, 0.25),
            [.037, .003, .0006, .0017], .020, [.0310, .0018, .0061, .0104, .0010]),
        new(new(false, Coupling.Repulsive, 0.5),
            [.071, .031, .0157, .0143], .018, [.3358, .0639, .0697, .1412, .0440]),
        new(new(false, Coupling.Mixed, 0.25),
            [.004, .002, .0004, .0013], .020, [.0235, .0013, .0046, .0129, .0009]),
        new(new(false, Coupling.Mixed, 0.5),
            [.055, .022, .0159, .0151], .021, [.3362, .0655, .0671, .1798, .0620]),
        new(new(false, Coupling.Attractive, 0.06),
            [.024, .004, .0023, .0025], .027, [.0236, .0028, .0048, .0166, .0006]),
        new(new(false, Coupling.Attractive, 0.12),
            [.435, .117, .1066, .0211], .033, [.8297, .1882, .2281, .2672, .2094]),
        new(new(true, Coupling.Repulsive, 1),
            [.294, .153, .1693, .0031], .047, [1.7776, .8461, .8124, .0279, .0115]),
        new(new(true, Coupling.Repulsive, 2),
            [.342, .198, .4244, .0021], .041, [4.3555, 2.9239, 3.4741, .0086, .0077]),
        new(new(true, Coupling.Mixed, 1),
            [.014, .011, .0122, .0018], .016, [.3539, .1443, .0321, .0133, .0039]),
        new(new(true, Coupling.Mixed, 2),
            [.095, .082, .0984, .0068], .038, [1.2960, .7057, .4460, .0566, .0179]),
        new(new(true, Coupling.Attractive, 1),
            [.440, .125, .1759, .0028], .047, [1.6114, .7916, .7546, .0282, .0111]),
        new(new(true, Coupling.Attractive, 2),
            [.520, .177, .4730, .0002], .042, [4.2861, 2.9350, 3.4638, .0441, .0433]),
    ];

    public static Setting[] Settings => Array.ConvertAll(All, row => row.Setting);
}
