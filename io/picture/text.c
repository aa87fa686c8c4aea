/* A font of straight strokes, so that pictures need no font file. */
#include "io/picture/canvas.h"

#include <math.h>

enum {
    BASELINE = 3,
    CAPITAL = 9, /* above the baseline; small letters reach 6 */
    SPACE = 3,
    GAP = 2
};

/* Each word is one stroke through points "xy", in hexadecimal with y upward. */
/* clang-format off */
static const char *const glyphs[] = {
    ['!'] = "0c06 0303", ['"'] = "0c0a 2c2a", ['#'] = "132c 435c 0666 0969",
    ['$'] = "6b4c2c0b0928476664432304 3d32", ['%'] = "137c 0c2c29090c 6686836366",
    ['&'] = "73191b2c3c4b4a060413335477", ['\''] = "0c0a", ['('] = "2d1b08061321",
    [')'] = "0d1b28261301", ['*'] = "2c28 0b49 094b", ['+'] = "0767 343a", [','] = "141301",
    ['-'] = "0747", ['.'] = "0303", ['/'] = "024c", ['0'] = "2c4c5b69665443231406091b2c",
    ['1'] = "1a3c33 1353", ['2'] = "0a1b2c4c5b6a58140363", ['3'] = "0b2c4c5b5a4828 48676554432304",
    ['4'] = "535c0666", ['5'] = "6c1c08294958676554432304",
    ['6'] = "5c3c1b090514234354656758492907", ['7'] = "0c6c23",
    ['8'] = "28191b2c4c5b594828070514234354656748", ['9'] = "133354666a5b4c2c1b0a0817264668",
    [':'] = "0303 0808", [';'] = "141301 1818", ['<'] = "6a0764", ['='] = "0969 0565",
    ['>'] = "0a6704", ['?'] = "0b1c3c4b492726 2323", ['@'] = "59392736465956767a5c2c09062353",
    ['A'] = "033c63 1656", ['B'] = "030c4c5b594808 486765544303", ['C'] = "6b4c2c1b090614234364",
    ['D'] = "030c3c5b6966543303", ['E'] = "5c0c0353 0848", ['F'] = "5c0c03 0848",
    ['G'] = "6b4c2c1b0906142343646737", ['H'] = "030c 636c 0868", ['I'] = "030c",
    ['J'] = "4c4534231304", ['K'] = "030c 6c06 2863", ['L'] = "0c0353", ['M'] = "030c458c83",
    ['N'] = "030c636c", ['O'] = "3c4c6b79766443331406091b3c", ['P'] = "030c4c5b6a69584707",
    ['Q'] = "3c4c6b79766443331406091b3c 4572", ['R'] = "030c4c5b6a69584707 3763",
    ['S'] = "6b4c2c0b0928476664432304", ['T'] = "0c6c 3c33", ['U'] = "0c0514234354656c",
    ['V'] = "0c336c", ['W'] = "0c234a638c", ['X'] = "036c 0c63", ['Y'] = "0c376c 3733",
    ['Z'] = "0c6c0363", ['['] = "2d0d0121", ['\\'] = "0c42", [']'] = "0d2d2101", ['^'] = "092c49",
    ['_'] = "0161", ['`'] = "0c1a", ['a'] = "1939485753 56160504133355",
    ['b'] = "0c03 07293948575544332305", ['c'] = "58392918070514233354",
    ['d'] = "5c53 57392918070514233355", ['e'] = "06565748392918070514234354",
    ['f'] = "3c2c1b13 0939", ['g'] = "5952413010 57392918070514233355", ['h'] = "0c03 072939485753",
    ['i'] = "0309 0c0c", ['j'] = "191100 1c1c", ['k'] = "0c03 4905 1653", ['l'] = "0c03",
    ['m'] = "0903 0819294843 4859698783", ['n'] = "0903 072939485753",
    ['o'] = "29394857554433231405071829", ['p'] = "0900 07293948575544332305",
    ['q'] = "5950 57392918070514233355", ['r'] = "0903 072939", ['s'] = "48391908074544331304",
    ['t'] = "1b142333 0939", ['u'] = "090514233355 5953", ['v'] = "093369", ['w'] = "0923486389",
    ['x'] = "0359 0953", ['y'] = "0933 69211000", ['z'] = "09590353", ['{'] = "3d2c2807262231",
    ['|'] = "0d01", ['}'] = "0d1c1837161201", ['~'] = "071828465667",
};
/* clang-format on */

static int digit(char hexadecimal)
{
    return hexadecimal <= '9' ? hexadecimal - '0' : hexadecimal - 'a' + 10;
}

static const char *glyph_of(char character)
{
    if (character == ' ')
        return "";
    return glyphs[character > ' ' && character <= '~' ? character : '?'];
}

/* From one character's left edge to the next one's. */
static int advance_of(const char *glyph)
{
    int width = *glyph ? 0 : SPACE;
    for (const char *point = glyph; *point; point += point[2] == ' ' ? 3 : 2)
        width = digit(*point) > width ? digit(*point) : width;
    return width + GAP;
}

double vh_text_width(double size, const char *text)
{
    double units = *text ? -GAP : 0;
    for (; *text; text++)
        units += advance_of(glyph_of(*text));
    return units * size / CAPITAL;
}

void vh_canvas_text(vh_canvas *canvas, double x, double y, double size, vh_align align,
                    vh_colour colour, const char *text)
{
    const double unit = size / CAPITAL;
    x -= vh_text_width(size, text) * (align == VH_ALIGN_RIGHT    ? 1
                                      : align == VH_ALIGN_CENTRE ? 0.5
                                                                 : 0);
    for (; *text; text++) {
        for (const char *point = glyph_of(*text); *point; point += point[2] == ' ' ? 3 : 2)
            if (point[2] && point[2] != ' ')
                vh_canvas_line(canvas, x + unit * digit(point[0]),
                               y - unit * (digit(point[1]) - BASELINE), x + unit * digit(point[2]),
                               y - unit * (digit(point[3]) - BASELINE), fmax(1, 0.95 * unit),
                               colour);
        x += unit * advance_of(glyph_of(*text));
    }
}
