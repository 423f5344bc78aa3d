using System.Globalization;
using System.Text.RegularExpressions;

namespace Wick.Data.Cells;

/// <summary>A date, perhaps with a time, as a count of days. NaN stands for a reading that is no date.</summary>
/// <param name="DayFirst">The reading with the day before the month.</param>
/// <param name="MonthFirst">The other reading, which is the same if the spelling leaves no doubt.</param>
/// <param name="HasShortYear">Whether the century is left out.</param>
internal readonly partial record struct SpelledDate(double DayFirst, double MonthFirst, bool HasShortYear)
{
    /// <summary>As in POSIX, 68 is 2068 and 69 is 1969.</summary>
    public const int FirstShortYear = 1969;

    private const int LongestCell = 64;

    private const string Time = @"(?<hour>[0-9]{1,7}):(?<minute>[0-5][0-9])(:(?<second>[0-5][0-9]([.,][0-9]+)?))?"
        + @"(\s*(?<half>[ap])\.?m\.?)?";

    private const string Year = "(?<year>[0-9]{4}|[0-9]{2})";
    private const string LongYear = "(?<year>[12][0-9]{3})";
    private const string Day = "(?<day>[0-9]{1,2})";
    private const string Month = "(?<month>[0-9]{1,2})";
    private const string Name = @"(?<name>\p{L}{3,10})\.?";

    // Spreadsheets and the plots' date axis count from this day.
    private static readonly DateTime Origin = new(1899, 12, 30, 0, 0, 0, DateTimeKind.Unspecified);

    // In English, German, French and Spanish. Any start of three letters or more names the month.
    private static readonly string[][] MonthNames = Array.ConvertAll(
        [
            "january januar jänner janvier enero", "february februar février febrero", "march märz mrz mars marzo",
            "april avril abril", "may mai mayo", "june juni juin junio", "july juli juillet julio",
            "august août agosto", "september septembre septiembre", "october oktober octobre octubre",
            "november novembre noviembre", "december dezember décembre diciembre",
        ],
        names => names.Split(' '));

    public double In(DateOrder order) => order == DateOrder.Dmy ? DayFirst : MonthFirst;

    public static SpelledDate? Read(string cell)
    {
        if (cell.Length > LongestCell || !cell.AsSpan().ContainsAnyInRange('0', '9')
            || DateParts().Match(cell) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        int year = Whole(parts["year"]);
        bool isShort = parts["year"].Length == 2;
        year = isShort ? FirstShortYear + (year + 100 - FirstShortYear % 100) % 100 : year;
        int month = parts["name"].Success ? MonthNamed(parts["name"].Value)
            : parts["quarter"].Success ? 3 * Whole(parts["quarter"]) - 2
            : Whole(parts["month"]);
        int day = parts["day"].Success ? Whole(parts["day"]) : 1;
        double time = (HoursOf(parts) - ZoneOf(parts)) / TimeSpan.HoursPerDay;
        double dayFirst = DaysOf(year, month, day) + time;
        double monthFirst = parts["gap"].Success ? DaysOf(year, day, month) + time : dayFirst;
        return double.IsNaN(dayFirst) && double.IsNaN(monthFirst)
            ? null
            : new SpelledDate(dayFirst, monthFirst, isShort);
    }

    /// <summary>A time with no date, or a duration such as 100:30 or -0:45, in hours.</summary>
    public static double? ReadTime(string cell) =>
        cell.Contains(':', StringComparison.Ordinal) && TimeParts().Match(cell) is { Success: true } match
        && HoursOf(match.Groups) is >= 0 and var hours
            ? (cell[0] == '-' ? -hours : hours)
            : null;

    /// <summary>A count of days in ISO 8601, to the millisecond, and without a time at midnight.</summary>
    public static string Show(double days) => Show(Origin.AddTicks(Math.Clamp(
        (long)Math.Round(days * TimeSpan.MillisecondsPerDay) * TimeSpan.TicksPerMillisecond,
        -Origin.Ticks,
        DateTime.MaxValue.Ticks - Origin.Ticks)));

    public static string Show(DateTime date) => date.ToString(
        date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    public static string ShowTime(double hours)
    {
        var time = TimeSpan.FromMilliseconds(Math.Round(Math.Abs(hours) * TimeSpan.MillisecondsPerHour));
        string seconds = time.Ticks % TimeSpan.TicksPerMinute == 0
            ? ""
            : FormattableString.Invariant($":{time.Seconds + time.Milliseconds / 1000.0:00.###}");
        return $"{(hours < 0 ? "-" : "")}{(int)time.TotalHours:00}:{time.Minutes:00}{seconds}";
    }

    private static int Whole(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static int MonthNamed(string name) => 1 + Array.FindIndex(
        MonthNames, names => Array.Exists(names, full => full.StartsWith(name, StringComparison.OrdinalIgnoreCase)));

    private static double DaysOf(int year, int month, int day) =>
        year > 0 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? (new DateTime(year, month, day, 0, 0, 0, DateTimeKind.Unspecified) - Origin).Days
            : double.NaN;

    private static double HoursOf(GroupCollection parts)
    {
        int hour = Whole(parts["hour"]);
        if (parts["half"].Success)
        {
            if (hour > 12)
            {
                return double.NaN;
            }

            hour = hour % 12 + (parts["half"].Value is "p" or "P" ? 12 : 0);
        }

        double seconds = parts["second"].Success
            ? double.Parse(parts["second"].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
        return hour + (Whole(parts["minute"]) + seconds / 60) / 60;
    }

    private static double ZoneOf(GroupCollection parts) =>
        (parts["east"].Value == "-" ? -1 : 1) * (Whole(parts["zoneHour"]) + Whole(parts["zoneMinute"]) / 60.0);

    [GeneratedRegex(
        @"^((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?("
        + "(?<year>[0-9]{4})[-/.年]" + Month + "[-/.月]" + Day + "日?"
        + "|" + Day + @"(?<gap>[-/]|\. ?)" + Month + @"\k<gap>" + Year
        + "|" + Day + @"(st|nd|rd|th|\.)?[-/ ]?" + Name + "[-/, ]*" + Year
        + "|" + Name + "[-/ ]+" + Day + "(st|nd|rd|th)?[-/, ]+" + Year
        + "|" + LongYear + "[-/ ]" + Name + "([-/ ]" + Day + ")?"
        + "|" + Name + "([-/ ]" + LongYear + "|-" + Year + ")"
        + "|" + LongYear + "([-/M](?<month>[0-9]{2})|[- ]?Q(?<quarter>[1-4]))"
        + "|(" + Month + "/|Q(?<quarter>[1-4])[-/ ])" + LongYear
        + @")((T|,?\s+)(?=([01]?[0-9]|2[0-4]):)" + Time
        + @"\s*(Z|UTC|GMT)?((?<east>[-+])(?<zoneHour>[01][0-9]):?(?<zoneMinute>[0-5][0-9])?)?)?$",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DateParts();

    [GeneratedRegex(
        "^-?" + Time + "$", RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeParts();
}
