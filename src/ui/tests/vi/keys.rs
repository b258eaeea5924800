//! Keys, and what Vim 9.0 makes of them. Each row has only the lines that differ, with `‸` at the cursor.

use super::Session;

/// The part of a text from the first to the last line in which it differs from another.
fn difference(before: &str, after: &str) -> String {
    let [old, mut new] = [before, after].map(|text| text.lines().collect::<Vec<_>>());
    let alike = |(old, new): &(&&str, &&str)| old == new;
    let head = old.iter().zip(&new).take_while(alike).count();
    let later = old[head..].iter().rev().zip(new[head..].iter().rev());
    new.truncate(new.len() - later.take_while(alike).count());
    format!(
        "{} of {}: {}",
        head + 1,
        after.lines().count(),
        new[head..].join("\n")
    )
}

/// A row starts with the number of its first line, and the number of lines that the text then has.
pub fn check(text: &str, rows: &[(&str, &str)]) {
    for (keys, expected) in rows {
        let after = Session::in_vi("a.txt", text).vi(keys).with_caret();
        assert_eq!(difference(text, &after), *expected, "{keys}");
    }
}

#[test]
fn motions_go_where_vims_do() {
    check(
        "alpha beta.gamma (one [two])\n\n  second line, here. Next one!\n\tz 漢字かな\n",
        &[
            ("3w", "1 of 4: alpha beta.‸gamma (one [two])"),
            ("2W", "1 of 4: alpha beta.gamma ‸(one [two])"),
            ("e", "1 of 4: alph‸a beta.gamma (one [two])"),
            ("$ge", "1 of 4: alpha beta.gamma (one [tw‸o])"),
            ("3e2b", "1 of 4: ‸alpha beta.gamma (one [two])"),
            ("$F(%", "1 of 4: alpha beta.gamma (one [two]‸)"),
            ("f[%", "1 of 4: alpha beta.gamma (one [two‸])"),
            ("tb;", "1 of 4: alpha‸ beta.gamma (one [two])"),
            ("4l3j", "4 of 4: \t‸z 漢字かな"),
            ("$jj", "3 of 4:   second line, here. Next one‸!"),
            ("}", "2 of 4: ‸"),
            ("}}{", "2 of 4: ‸"),
            ("G0w", "4 of 4: \t‸z 漢字かな"),
            ("jj^)", "3 of 4:   second line, here. ‸Next one!"),
            ("G(", "3 of 4:   second line, here. ‸Next one!"),
            ("50%", "2 of 4: ‸"),
            ("9|", "1 of 4: alpha be‸ta.gamma (one [two])"),
            ("jjg_", "3 of 4:   second line, here. Next one‸!"),
            ("G$2h", "4 of 4: \tz 漢‸字かな"),
            ("jj$0", "3 of 4: ‸  second line, here. Next one!"),
            ("5<Space>", "1 of 4: alpha‸ beta.gamma (one [two])"),
            ("3j<BS>", "3 of 4:   second line, here. Next one‸!"),
            ("2+", "3 of 4:   ‸second line, here. Next one!"),
            ("G-", "3 of 4:   ‸second line, here. Next one!"),
            ("f[])", "1 of 4: alpha beta.gamma (one [two]‸)"),
        ],
    );
}

#[test]
fn searches_are_motions() {
    check(
        "one two\nOne two three\n\ntwo one\n",
        &[
            ("/two<Enter>n", "2 of 4: One ‸two three"),
            ("?one<Enter>n", "1 of 4: ‸one two"),
            ("/two/e<Enter>N", "4 of 4: tw‸o one"),
            ("/three/-1<Enter>", "1 of 4: ‸one two"),
            ("w*", "2 of 4: One ‸two three"),
            ("w#", "4 of 4: ‸two one"),
            ("/\\cone<Enter>", "2 of 4: ‸One two three"),
            ("/^$<Enter>", "3 of 4: ‸"),
            ("/none<Enter>l", "1 of 4: o‸ne two"),
            ("/two<Esc>l", "1 of 4: o‸ne two"),
            ("d/three<Enter>", "1 of 3: ‸three"),
            (
                "/t.o<Enter>0cgnX<Esc>..",
                "1 of 4: one X\nOne X three\n\n‸X one",
            ),
            ("/two<Enter>gg//e<Enter>", "1 of 4: one tw‸o"),
        ],
    );
}

#[test]
fn operators_take_motions_and_objects() {
    check(
        "say(\"a b\", [c d]) now\n  if x {\n    <b>y</b>\n  }\n\nlast. Two words\n",
        &[
            ("dw", "1 of 6: ‸(\"a b\", [c d]) now"),
            ("2d2e", "1 of 6: ‸\", [c d]) now"),
            ("cwX<Esc>", "1 of 6: ‸X(\"a b\", [c d]) now"),
            ("fadi\"", "1 of 6: say(\"‸\", [c d]) now"),
            ("fcda[", "1 of 6: say(\"a b\", ‸) now"),
            ("f\"ci(X<Esc>", "1 of 6: say(‸X) now"),
            ("3Gdi{", "3 of 5:   ‸}"),
            ("3G>i{", "3 of 6: ‸        <b>y</b>"),
            ("3Gfydit", "3 of 6:     <b>‸</b>"),
            ("3Gdat", "3 of 6:    ‸ "),
            ("dap", "1 of 1: ‸last. Two words"),
            ("Gdas", "6 of 6: ‸Two words"),
            ("G$daw", "6 of 6: last. Tw‸o"),
            ("jdj", "2 of 4: ‸  }"),
            ("d}", "1 of 2: ‸"),
            ("jd}", "2 of 3: ‸"),
            ("yyjP", "2 of 7: ‸say(\"a b\", [c d]) now"),
            ("gUiw", "1 of 6: ‸SAY(\"a b\", [c d]) now"),
            ("g~~", "1 of 6: ‸SAY(\"A B\", [C D]) NOW"),
            ("g?w", "1 of 6: ‸fnl(\"a b\", [c d]) now"),
            ("jdvj", "2 of 5:     ‸<b>y</b>"),
            ("3G<<", "3 of 6: ‸<b>y</b>"),
            ("D", "1 of 6: ‸"),
            ("2D", "1 of 4: ‸    <b>y</b>"),
            ("jS!<Esc>", "2 of 6:   ‸!"),
        ],
    );
}

#[test]
fn small_changes_take_counts() {
    check(
        "a1 b 0x0f\n  next)\n\tend\n",
        &[
            ("3x", "1 of 3: ‸b 0x0f"),
            ("$2X", "1 of 3: a1 b 0‸f"),
            ("2rZ", "1 of 3: Z‸Z b 0x0f"),
            ("wr<Enter>", "1 of 4: a1 \n‸0x0f"),
            ("3~", "1 of 3: A1 ‸b 0x0f"),
            ("J", "1 of 2: a1 b 0x0f‸ next)"),
            ("3gJ", "1 of 1: a1 b 0x0f  next)‸\tend"),
            ("5<C-a>", "1 of 3: a‸6 b 0x0f"),
            ("$<C-x>", "1 of 3: a1 b 0x0‸e"),
            ("2sé<Esc>", "1 of 3: ‸é b 0x0f"),
            ("Rxyz<BS><Esc>", "1 of 3: x‸y b 0x0f"),
            ("xp", "1 of 3: 1‸a b 0x0f"),
            ("yw$3p", "1 of 3: a1 b 0x0fa1 a1 a1‸ "),
            ("yyGgp", "4 of 4: ‸a1 b 0x0f"),
            ("ddp", "1 of 3:   next)\n‸a1 b 0x0f"),
        ],
    );
}

#[test]
fn insert_mode_has_vims_keys() {
    check(
        "  one two\nthree\n",
        &[
            ("3a-<Esc>", "1 of 2:   o--‸-ne two"),
            ("2ox<Esc>", "2 of 4:   x\n  ‸x"),
            ("o<Esc>", "2 of 3: ‸"),
            ("A<Enter><Enter>x<Esc>", "2 of 4: \n  ‸x"),
            ("A 3<C-w><C-w>!<Esc>", "1 of 2:   one two‸!"),
            ("A 3<C-u><C-u><Esc>", "1 of 2:  ‸ "),
            ("i<C-t><C-t><C-d>x<Esc>", "1 of 2:     ‸xone two"),
            ("ji<Tab><Tab><BS>x<Esc>", "2 of 2: th  ‸xree"),
            ("ji<BS><Esc>", "2 of 2: ‸tree"),
            ("yejA<C-r>0<Esc>", "2 of 2: threeon‸e"),
            ("A<C-o>0x<Esc>", "1 of 2: ‸x  one two"),
            ("ix<Esc>jgiy<Esc>", "1 of 2:   x‸yone two"),
            ("ji<C-y><C-y><C-y><Esc>", "2 of 2: thon‸eree"),
            ("A<C-v><Tab><Esc>", "1 of 2:   one two‸\t"),
            ("A<Del>-<Esc>", "1 of 1:   one two‸-three"),
        ],
    );
}

#[test]
fn visual_areas_are_characters_lines_or_blocks() {
    check(
        "one two\na\n漢字 three\n\tfour\n",
        &[
            ("vjd", "1 of 3: ‸"),
            ("v$y$p", "1 of 5: one two‸one two\n"),
            ("VjJ", "1 of 3: one two‸ a"),
            ("wvolU", "1 of 4: one ‸TWo"),
            ("Vj>gv>", "1 of 4: ‸        one two\n        a"),
            ("l<C-v>2jld", "1 of 4: o‸two\na\n  three"),
            ("l<C-v>2jIX<Esc>", "1 of 4: ‸Xone two\nXa\nX漢字 three"),
            ("l<C-v>2jAX<Esc>", "1 of 4: ‸onXe two\na X\n漢X字 three"),
            (
                "<C-v>3j$A;<Esc>",
                "1 of 4: ‸one two;\na;\n漢字 three;\n\tfour;",
            ),
            ("l<C-v>3jcX<Esc>", "1 of 4: ‸Xtwo\nX\nX three\nXfour"),
            ("l<C-v>3jr-", "1 of 4: ‸----two\n-\n---- three\n----four"),
            ("<C-v>jy$p", "1 of 4: one two‸o\na      a"),
            ("yiwjjvep", "3 of 4: on‸e three"),
            ("yyjVp", "2 of 4: ‸one two"),
            ("w<C-v>2j>", "1 of 4: one ‸    two\na\n漢字     three"),
            ("vecX<Esc>w.", "1 of 4: X ‸X"),
            ("vipD", "1 of 1: ‸"),
        ],
    );
}

#[test]
fn registers_marks_and_macros_remember() {
    check(
        "one\ntwo\nthree\nfour\n",
        &[
            ("\"ayyj\"Ayy\"aP", "2 of 6: ‸one\ntwo"),
            ("dddd\"2p", "1 of 3: three\n‸one"),
            ("yejdd\"0p", "2 of 3: ton‸ehree"),
            ("x\"_dd\"-p", "1 of 3: t‸owo"),
            ("dddddd\"1p..", "1 of 4: four\nthree\ntwo\n‸one"),
            ("jlmaggOx<Esc>`a", "1 of 5: x\none\nt‸wo"),
            ("jmaGd'a", "1 of 1: ‸one"),
            ("G``", "1 of 4: ‸one"),
            ("G2G<C-o><C-o><Tab>", "4 of 4: ‸four"),
            ("jxGg;", "2 of 4: ‸wo"),
            ("qaA!<Esc>jq2@a", "1 of 4: one!\ntwo!\nthree!\nfou‸r"),
            ("qaqqaxj@aq@a", "1 of 4: ne\nwo\nhree\n‸our"),
            ("ix<Esc>j\".p", "1 of 4: xone\nt‸xwo"),
        ],
    );
}

#[test]
fn dot_and_undo_go_by_commands() {
    check(
        "a b c d e\nf g h\n",
        &[
            ("dw2.", "1 of 2: ‸d e"),
            ("cwX<Esc>w.", "1 of 2: X ‸X c d e"),
            ("A;<Esc>j.", "1 of 2: a b c d e;\nf g h‸;"),
            ("ia<Esc>ib<Esc>u", "1 of 2: ‸aa b c d e"),
            ("xxx2u<C-r>", "1 of 2: ‸b c d e"),
            ("Ax<Enter>y<Esc>u", "1 of 2: a b c d ‸e"),
            ("Aab<Left>c<Esc>u", "1 of 2: a b c d ea‸b"),
            ("qaxxq@au", "1 of 2: ‸b c d e"),
            ("jwmaddu`a", "2 of 2: f ‸g h"),
            (":%s/ /-/g<Enter>u", "1 of 2: ‸a b c d e"),
            ("df .", "1 of 2: ‸c d e"),
        ],
    );
}

#[test]
fn the_command_line_has_ranges_and_commands() {
    check(
        "b 10\na 9\n\nB 2\na 9\n",
        &[
            (":3<Enter>", "3 of 5: ‸"),
            (":2,4d<Enter>", "2 of 2: ‸a 9"),
            (":/9/;+1d<Enter>", "2 of 3: ‸B 2"),
            (":m$<Enter>", "1 of 5: a 9\n\nB 2\na 9\n‸b 10"),
            (":1,2t0<Enter>", "2 of 7: ‸a 9\nb 10"),
            (":%j<Enter>", "1 of 1: ‸b 10 a 9 B 2 a 9"),
            (":2>><Enter>", "2 of 5:         ‸a 9"),
            (":y a|$pu a<Enter>", "6 of 6: ‸b 10"),
            (":sort<Enter>", "1 of 5: ‸\nB 2\na 9\na 9\nb 10"),
            (":sort! n<Enter>", "1 of 5: ‸b 10\na 9\na 9\nB 2\n"),
            (":sort iu<Enter>", "1 of 4: ‸\na 9\nb 10\nB 2"),
            (":sort /. /<Enter>", "1 of 5: ‸\nb 10\nB 2\na 9"),
            (
                ":%s/\\d/<&>/<Enter>",
                "1 of 5: b <1>0\na <9>\n\nB <2>\n‸a <9>",
            ),
            (":%s/\\d/#/g<Enter>", "1 of 5: b ##\na #\n\nB #\n‸a #"),
            (":%s/b/x/i<Enter>", "1 of 5: x 10\na 9\n\n‸x 2"),
            (":%s/^/-/<Enter>", "1 of 5: -b 10\n-a 9\n-\n-B 2\n‸-a 9"),
            (":s/0\\na/+/<Enter>", "1 of 4: ‸b 1+ 9"),
            (":%s/ /\\r/<Enter>", "1 of 9: b\n10\na\n9\n\nB\n2\na\n‸9"),
            (
                ":s/b/x/<Enter>:%s/a/~~/<Enter>",
                "1 of 5: x 10\nxx 9\n\nB 2\n‸xx 9",
            ),
            (":s/\\d/x/<Enter>j&", "1 of 5: b x0\n‸a x"),
            (":%s/\\d/x/gc<Enter>yna", "1 of 5: b x0\na x\n\nB x\n‸a x"),
            (":%s/\\d/x/gc<Enter>nl", "1 of 5: ‸b 1x"),
            (":g/a/d<Enter>\"2p", "2 of 4: \nB 2\n‸a 9"),
            (":v/9/d<Enter>", "1 of 2: a 9\n‸a 9"),
            (":g/^/m0<Enter>", "1 of 5: ‸a 9\nB 2\n\na 9\nb 10"),
            (":g/9/s/a/c/<Enter>", "2 of 5: c 9\n\nB 2\n‸c 9"),
            (":g/b/.,+1d<Enter>", "1 of 3: ‸"),
            (":g/a/normal A!<Enter>u", "2 of 5: a ‸9"),
            (":%norm f1x<Enter>", "1 of 5: b 0\na 9\n\nB 2\n‸a 9"),
            ("Vj:s/$/;/<Enter>", "1 of 5: b 10;\n‸a 9;"),
            (":2,3!sort<Enter>", "2 of 5: ‸\na 9"),
        ],
    );
}
