namespace Wick.Bench;

/// <summary>One measured ratio beside its target. It is not valid if a condition on accuracy failed.</summary>
internal sealed record Row(
    string Work, string Wick, string Peer, double Ratio, double Target, bool AtLeast, bool Valid = true)
{
    public static string Time(double seconds) =>
        seconds < 1e-3 ? $"{seconds * 1e6:0.#} µs" : seconds < 1 ? $"{seconds * 1e3:0.#} ms" : $"{seconds:0.##} s";

    private bool Met => Valid && (AtLeast ? Ratio >= Target : Ratio <= Target);

    public override string ToString() =>
        $"| {Work} | {Wick} | {Peer} | {Ratio:G3} | {(AtLeast ? "≥" : "≤")} {Target} | {(Met ? "yes" : "no")} |";
}
