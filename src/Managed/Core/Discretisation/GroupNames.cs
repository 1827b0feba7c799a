using System.Text;

namespace RomPetsc.Discretisation;

/// <summary>Compares names of groups whatever their letter case and however their accents are encoded.</summary>
internal static class GroupNames
{
    /// <summary>
    /// Unicode's canonical decompositions of Latin, Greek, Cyrillic and kana letters, by combining mark.
    /// <see cref="string.Normalize()"/> cannot serve: without ICU, which the program does not need, it changes nothing.
    /// </summary>
    private static readonly (char Mark, string Composed, string Bare)[] Accents =
    [
        ('\u0300', "àèìòùǜǹѐѝḕṑẁầằềồờừỳ", "aeiouünеиēōwâăêôơưy"),
        ('\u0301', "áéíóúýćĺńŕśźǘǵǻǽǿΐάέήίΰόύώϓѓќḉḗḯḱḿṍṓṕṹẃấắếốớứ", "aeiouyclnrszügåæøϊαεηιϋουωϒгкçēïkmõōpũwâăêôơư"),
        ('\u0302', "âêîôûĉĝĥĵŝŵŷẑậệộ", "aeioucghjswyzạẹọ"),
        ('\u0303', "ãñõĩũṽẫẵẽễỗỡữỹ", "anoiuvâăeêôơưy"),
        ('\u0304', "āēīōūǖǟǡǣǭȫȭȱȳӣӯḡḹṝ", "aeiouüäȧæǫöõȯyиуgḷṛ"),
        ('\u0306', "ăĕğĭŏŭйўӂӑӗḝặ", "aegiouиужаеȩạ"),
        ('\u0307', "ċėġżȧȯḃḋḟḣṁṅṗṙṡṥṧṩṫẇẋẏẛ", "cegzaobdfhmnprsśšṣtwxyſ"),
        ('\u0308', "äëïöüÿϊϋϔёїӓӛӝӟӥӧӫӭӱӵӹḧṏṻẅẍẗ", "aeiouyιυϒеіаәжзиоөэучыhõūwxt"),
        ('\u0309', "ảẩẳẻểỉỏổởủửỷ", "aâăeêioôơuưy"),
        ('\u030A', "åůẘẙ", "auwy"),
        ('\u030B', "őűӳ", "ouу"),
        ('\u030C', "čďěľňřšťžǎǐǒǔǚǧǩǯǰȟ", "cdelnrstzaiouügkʒjh"),
        ('\u030F', "ȁȅȉȍȑȕѷ", "aeioruѵ"),
        ('\u0311', "ȃȇȋȏȓȗ", "aeioru"),
        ('\u031B', "ơư", "ou"),
        ('\u0323', "ḅḍḥḳḷṃṇṛṣṭṿẉẓạẹịọợụựỵ", "bdhklmnrstvwzaeioơuưy"),
        ('\u0324', "ṳ", "u"),
        ('\u0325', "ḁ", "a"),
        ('\u0326', "șț", "st"),
        ('\u0327', "çģķļņŗşţȩḑḩ", "cgklnrstedh"),
        ('\u0328', "ąęįųǫ", "aeiuo"),
        ('\u032D', "ḓḙḽṋṱṷ", "delntu"),
        ('\u032E', "ḫ", "h"),
        ('\u0330', "ḛḭṵ", "eiu"),
        ('\u0331', "ḇḏḵḻṉṟṯẕẖ", "bdklnrtzh"),
        ('\u3099', "がぎぐげござじずぜぞだぢづでどばびぶべぼゔゞガギグゲゴザジズゼゾダヂヅデドバビブベボヴヷヸヹヺヾ", "かきくけこさしすせそたちつてとはひふへほうゝカキクケコサシスセソタチツテトハヒフヘホウワヰヱヲヽ"),
        ('\u309A', "ぱぴぷぺぽパピプペポ", "はひふへほハヒフヘホ"),
    ];

    public static string Fold(string name)
    {
        var folded = new StringBuilder();
        foreach (char letter in name.ToLowerInvariant())
            folded.Append(Decompose(letter));
        return folded.ToString();
    }

    private static string Decompose(char letter)
    {
        // A Hangul syllable is one of 19 initials, one of 21 vowels and perhaps one of 27 finals.
        if (letter - 0xAC00 is >= 0 and < 19 * 21 * 28 and var syllable)
        {
            string open = $"{(char)(0x1100 + syllable / (21 * 28))}{(char)(0x1161 + syllable / 28 % 21)}";
            return syllable % 28 == 0 ? open : open + (char)(0x11A7 + syllable % 28);
        }
        foreach (var (mark, composed, bare) in Accents)
        {
            if (composed.IndexOf(letter) is >= 0 and int at)
                return Decompose(bare[at]) + mark;
        }
        return letter.ToString();
    }
}
