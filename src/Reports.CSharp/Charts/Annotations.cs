using Inference.Core;
using Inference.Reports.Drawing;
using static System.FormattableString;
using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Charts;

/// <summary>What stands above the groups: a height, and how to draw it upwards from a bottom edge.</summary>
internal sealed record Band(double Height, Action<Canvas, double> Draw);

/// <summary>Lays out a band, given each group's place and the width of its slot.</summary>
internal delegate Band BandLayout(double[] places, double slot);

/// <summary>Letters, brackets, or marks against a control. They lie above the panel, and so never on the data.</summary>
internal static class Annotations
{
    /// <summary>Up to this many pairs all get a bracket. Of more, only the significant ones do.</summary>
    private const int FewPairs = 6;
    private const int MostBrackets = 10;
    private const double TierHeight = 22;
    private const double Leg = 4;
    private const double Inset = 3;

    private static readonly BandLayout Nothing = (_, _) => new(6, (_, _) => { });

    /// <summary>Takes the style's annotation where the tests allow it, and explains it in the caption.</summary>
    public static BandLayout Choose(Picture picture, MeanMark[] groups, Upright upright)
    {
        var (tested, wanted) = (upright.Tested, picture.Style.Annotation);
        var hasLetters = groups.Any(group => group.Letters != "");
        BandLayout Letters()
        {
            picture.Explain(tested.OnLetters + Unlettered(groups));
            return (places, slot) => LetterRow(Array.ConvertAll(groups, group => group.Letters), places, slot);
        }

        if (wanted == Annotation.None)
        {
            return Nothing;
        }
        var suitsLetters = !tested.AgainstControl && Crowd(tested.Pairs, upright) > 1;
        if (hasLetters && (wanted == Annotation.Letters || (wanted is null && suitsLetters)))
        {
            return Letters();
        }
        if (tested.Pairs.Length == 0)
        {
            if (wanted is not null)
            {
                picture.Warn("The annotation has no effect: this result compares no pair of levels.");
            }
            return Nothing;
        }
        if (wanted == Annotation.Letters)
        {
            picture.Warn("The figure has no letters, which need every pair to be tested, two-sided, against 0.");
        }

        Func<PairMark, string> text = wanted == Annotation.Stars ? pair => pair.Stars : pair => pair.P;
        var meaning = wanted == Annotation.Stars ? tested.OnStars : tested.OnP;
        if (tested.AgainstControl && Crowd(tested.Pairs, upright) > 1)
        {
            picture.Explain("Above each level is its test against the control. " + meaning);
            return (places, slot) => AgainstControl(tested.Pairs, text, places, slot);
        }

        var shown = Crowd(tested.Pairs, upright) <= FewPairs ? tested.Pairs : Array.FindAll(tested.Pairs, pair => pair.Significant);
        if (Crowd(shown, upright) > MostBrackets)
        {
            var reason = Invariant($"The {shown.Length:N0} significant pairs are too many for brackets")
                + (hasLetters ? ", so the figure has letters." : ", so the figure marks none.");
            picture.Warn(reason);
            picture.Explain(reason);
            return hasLetters ? Letters() : Nothing;
        }
        picture.Explain(shown.Length == 0 ? "No pair that was tested is significant."
            : shown.Length < tested.Pairs.Length ? "Of the pairs that were tested, only the significant ones have a bracket."
            : "");
        picture.Explain(meaning);
        return (places, _) => Brackets(shown, text, places, picture.Width);
    }

    public static string Unlettered(MeanMark[] groups) =>
        groups.Any(group => group.Letters == "") ? " Where there are no letters, not every pair was tested." : "";

    /// <summary>Letters that are wider than their slot go on downwards.</summary>
    public static Band LetterRow(string[] letters, double[] places, double slot, Color? color = null)
    {
        var size = Math.Min(FontSize, LevelNames.LargestIn(slot));

        // In a narrow slot, two letters side by side would run into the neighbours'.
        var room = slot < 2 * FontSize && !letters.Any(own => own.Contains(' ')) ? 0 : slot - Math.Min(8, slot - size);
        var lines = Array.ConvertAll(letters, own => Wrap(own, room, int.MaxValue, size));
        return new((lines.Max(own => own.Length) * Leading(size)) + 3, Draw);

        void Draw(Canvas canvas, double bottom)
        {
            foreach (var (x, own) in places.Zip(lines))
            {
                canvas.DrawLines(own, x, bottom - 3 - (own.Length * Leading(size)), Anchor.Middle, color, size);
            }
        }
    }

    /// <summary>The most pairs that stack: those of one section, unless some reach across sections.</summary>
    private static int Crowd(PairMark[] pairs, Upright upright) =>
        pairs.All(pair => upright.Sections[pair.First] == upright.Sections[pair.Second])
            ? pairs.GroupBy(pair => upright.Sections[pair.First]).Select(own => own.Count()).DefaultIfEmpty(0).Max()
            : pairs.Length;

    private static Band AgainstControl(PairMark[] pairs, Func<PairMark, string> text, double[] places, double slot)
    {
        (int Group, string Text)[] marks =
            [.. pairs.Select(pair => (pair.Second, text(pair))), .. pairs.Select(pair => (pair.First, "control")).Distinct()];
        var size = Math.Min(SmallSize, LevelNames.LargestIn(slot));
        var widest = Widest(marks.Select(mark => mark.Text), size);
        var areLevel = widest <= slot - 4;
        return new((areLevel ? Leading(size) : widest) + 8, (canvas, bottom) =>
        {
            foreach (var (group, own) in marks)
            {
                var place = new Point(places[group], bottom - (areLevel ? 11 : 4));
                canvas.DrawLabel(own, place, areLevel ? Anchor.Middle : Anchor.Start, size: size, angle: areLevel ? 0 : -90);
            }
        });
    }

    /// <summary>Short brackets come first, and each lies above all the earlier ones that it or its text would touch.</summary>
    private static Band Brackets(PairMark[] pairs, Func<PairMark, string> text, double[] places, double pictureWidth)
    {
        List<Bracket> placed = [];
        foreach (var pair in pairs.OrderBy(pair => Math.Abs(pair.First - pair.Second)).ThenBy(pair => Math.Min(pair.First, pair.Second)))
        {
            var (left, right) = (places[Math.Min(pair.First, pair.Second)] + Inset, places[Math.Max(pair.First, pair.Second)] - Inset);
            var half = Width(text(pair), SmallSize) / 2;
            var middle = Math.Min((left + right) / 2, pictureWidth - 2 - half);
            var (from, to) = (Math.Min(left, middle - half), Math.Max(right, middle + half));
            var tier = placed.Where(other => other.From < to + Inset && from < other.To + Inset).Select(other => other.Tier + 1).DefaultIfEmpty(0).Max();
            placed.Add(new(left, right, middle, from, to, tier, text(pair)));
        }

        return new((placed.Select(bracket => bracket.Tier + 1).DefaultIfEmpty(0).Max() * TierHeight) + 6, (canvas, bottom) =>
        {
            foreach (var (left, right, middle, _, _, tier, own) in placed)
            {
                var y = bottom - 4 - Leg - (tier * TierHeight);
                canvas.DrawPath(new(Palette.Ink, 1), new(left, y + Leg), new(left, y), new(right, y), new(right, y + Leg));
                canvas.DrawLabel(own, new(middle, y - 9), Anchor.Middle, size: SmallSize);
            }
        });
    }

    private sealed record Bracket(double Left, double Right, double Middle, double From, double To, int Tier, string Text);
}
