using System.Text;

namespace Inference.Data;

/// <summary>
/// Joins the letters of European alphabets with their accents, which macOS stores apart. The runtime does not normalise
/// text in a program that runs with invariant globalisation.
/// </summary>
internal static class Accents
{
    public static string Compose(string text)
    {
        var composed = new StringBuilder(text.Length);
        foreach (char character in text)
        {
            string pairs = composed.Length == 0 ? "" : PlainAndAccented(character);
            if (pairs.Length > 0 && pairs.IndexOf(composed[^1]) is >= 0 and int place && place % 2 == 0)
            {
                composed[^1] = pairs[place + 1];
            }
            else
            {
                composed.Append(character);
            }
        }

        return composed.ToString();
    }

    private static string PlainAndAccented(char accent) => accent switch
    {
        '\u0300' => "aàeèiìoòuùAÀEÈIÌOÒUÙ",
        '\u0301' => "aácćeéiílĺnńoórŕsśuúyýzźAÁCĆEÉIÍLĹNŃOÓRŔSŚUÚYÝZŹ",
        '\u0302' => "aâcĉeêgĝhĥiîjĵoôsŝuûwŵyŷAÂCĈEÊGĜHĤIÎJĴOÔSŜUÛWŴYŶ",
        '\u0303' => "aãiĩnñoõuũAÃIĨNÑOÕUŨ",
        '\u0304' => "aāeēiīoōuūAĀEĒIĪOŌUŪ",
        '\u0306' => "aăeĕgğiĭoŏuŭAĂEĔGĞIĬOŎUŬийИЙ",
        '\u0307' => "cċeėgġzżCĊEĖGĠIİZŻ",
        '\u0308' => "aäeëiïoöuüyÿAÄEËIÏOÖUÜYŸеёЕЁ",
        '\u030A' => "aåuůAÅUŮ",
        '\u030B' => "oőuűOŐUŰ",
        '\u030C' => "cčdďeělľnňrřsštťzžCČDĎEĚLĽNŇRŘSŠTŤZŽ",
        '\u0327' => "cçgģkķlļnņrŗsştţCÇGĢKĶLĻNŅRŖSŞTŢ",
        '\u0328' => "aąeęiįuųAĄEĘIĮUŲ",
        _ => "",
    };
}
