//! Corners in which Vim's way follows from how it is built. The rows are as in `keys`.

use super::keys::check;

const TEXT: &str = "Red fox. Blue jay\n\n\tgrey owl 7\nab\nlast of all\n";

#[test]
fn marks_stay_with_lines_as_vims_do() {
    check(
        TEXT,
        &[
            ("Glmaggwvjjjjd`a", "1 of 1: Red o‸f all"),
            ("jmaJgg`a", "2 of 4: ‸grey owl 7"),
            ("ma0i<Enter><Esc>G`a", "1 of 6: ‸"),
            ("yyGma0vpgg`a", "5 of 7: ‸\nRed fox. Blue jay\nast of all"),
            (
                "Ax<Esc>JuGgiy<Esc>",
                "1 of 5: Red fox. Blue jayx\n\n\tgrey owl 7\nab\nlast of al‸yl",
            ),
            ("jRxyz<Esc>u2Az<Esc>``", "2 of 5: z‸z"),
            (
                "jj:g/a/t.<Enter>``",
                "2 of 8: Red fox. Blue jay\n\n‸\tgrey owl 7\nab\nab\nlast of all",
            ),
            (
                "4GJgg`.",
                "1 of 4: Re‸d fox. Blue jay\n\n\tgrey owl 7\nab last of all",
            ),
            ("Gddggg;", "1 of 4: ‸Red fox. Blue jay\n\n\tgrey owl 7\nab"),
            ("GVdgggvd", "1 of 4: ‸Red fox. Blue jay\n\n\tgrey owl 7\nab"),
            ("das<C-o>", "1 of 5: Blue ja‸y"),
            (
                ":g/^[^R]*$/j!<Enter>",
                "2 of 3: \tgrey owl 7\n‸ablast of all",
            ),
            ("mavjjdG`a", "1 of 3: ‸grey owl 7"),
            ("jjwmaggwvjjld`a", "1 of 3: Red foxo‸wl 7"),
            ("jjjmagg4ccx<Esc>G`a", "1 of 2: x\n‸last of all"),
            ("dGyyP<C-o>", "1 of 2: \n‸"),
            (
                ":1,2g/^/s/\\n/-\\r/<Enter>",
                "1 of 5: Red fox. Blue jay-\n‸",
            ),
            (
                "jjjma:%s/\\n/-/<Enter>`a",
                "1 of 1: ‸Red fox. Blue jay--\tgrey owl 7-ab-last of all-",
            ),
        ],
    );
}

#[test]
fn a_change_leaves_its_marks_where_vim_does() {
    check(
        TEXT,
        &[
            ("wwxuG`.", "1 of 5: ‸Red fox. Blue jay"),
            ("jVjrxuG`.", "2 of 5: ‸"),
            ("G3Jgg`.", "5 of 5: last of al‸l"),
            ("w<C-v>A!<Esc>gg`.", "1 of 5: Red f!ox. Blue jay\n‸"),
            ("j<C-v>jdG`.", "2 of 5: ‸\ngrey owl 7"),
            (
                "w<C-v>jjc-<Esc>G`]",
                "1 of 5: Red -‸ox. Blue jay\n\n\t-rey owl 7",
            ),
            ("wgUiw`]", "1 of 5: Red FO‸X. Blue jay"),
            ("jj0~`[", "1 of 5: ‸Red fox. Blue jay"),
            ("wxj\"_yy`]", "1 of 5: Red ‸ox. Blue jay"),
            (
                "yw:sort<Enter>`]",
                "1 of 5: ‸\n\tgrey owl 7\nRed fox. Blue jay",
            ),
            (
                ":sort<Enter>Gx:2,3sort<Enter>`.",
                "1 of 5: \n\tgrey owl 7\nRed fox. Blue jay\nab\n‸ast of all",
            ),
            (
                ":g/l/s/l/L/<Enter>gg`.",
                "1 of 5: Red fox. BLue jay\n\n\tgrey owL 7\nab\n‸Last of all",
            ),
            ("w\"zpG`[", "1 of 5: Red ‸fox. Blue jay"),
            (":4pu z<Enter>ggu", "4 of 5: ‸ab"),
            ("wGddu<C-r>", "4 of 4: a‸b"),
            ("jjA<Enter>y<Esc>Gxg;g;g;", "4 of 6:     ‸y\nab\nlastof all"),
            ("Gk0Vk$h<C-a>", "3 of 5: ‸\tgrey owl 8"),
            ("vjj$<C-a>u", "1 of 5: ‸Red fox. Blue jay"),
            (
                ":4m0<Enter>G`]",
                "1 of 5: ‸ab\nRed fox. Blue jay\n\n\tgrey owl 7",
            ),
            ("4Gi<BS><Esc>ggg;", "3 of 4: \tgrey owl 7ab\n‸last of all"),
            ("w<C-v>jjUG`.", "1 of 5: ‸Red Fox. Blue jay\n\n\tGrey owl 7"),
        ],
    );
}

#[test]
fn the_cursor_aims_for_the_column_that_vims_does() {
    check(
        TEXT,
        &[
            ("w>0", "1 of 5:     ‸Red fox. Blue jay"),
            ("wVjp", "1 of 3: ‸\tgrey owl 7"),
            ("$:4,4j<Enter>", "4 of 5: ‸ab"),
            ("$:4,5<lt><Enter>", "5 of 5: l‸ast of all"),
            ("ww:4pu z<Enter>j", "5 of 5: last of‸ all"),
            ("$jjjynj", "5 of 5: l‸ast of all"),
            ("wjDjj", "4 of 5: ‸ab"),
            ("w:g/ab/s/z/y/<Enter>j", "5 of 5: last‸ of all"),
            ("w:3><Enter>yy", "3 of 5:     ‸    grey owl 7"),
            (":s/\\n//<Enter>", "1 of 4: Red fox. Blue ja‸y"),
            (":1,3s/^/&/<Enter>", "3 of 5: \t‸grey owl 7"),
            ("4G$:/ab/y<Enter>j", "5 of 5: l‸ast of all"),
            ("wVjj:y<Enter>", "1 of 5: ‸Red fox. Blue jay"),
            ("jjlvhjj<Esc>", "5 of 5: ‸last of all"),
            ("wwv<Esc>ccx<Esc>Ggvjj<Esc>", "1 of 5: x\n\n\tgre‸y owl 7"),
        ],
    );
}

#[test]
fn empty_motions_registers_and_lines_are_taken_as_in_vim() {
    check(
        TEXT,
        &[
            ("gu0", "1 of 5: ‸red fox. Blue jay"),
            ("GgUh", "5 of 5: ‸LAST OF ALL"),
            ("jjjg~^", "4 of 5: ‸AB"),
            ("GlgUTl", "5 of 5: l‸ast of all"),
            ("jyiwGp", "5 of 5: ‸last of all"),
            ("ywjC<Esc>Gp", "5 of 5: ‸last of all"),
            ("ywjs<Esc>Gp", "5 of 5: lRed‸ ast of all"),
            ("ywj<C-v>dGp", "5 of 5: lRed‸ ast of all"),
            ("j<C-v>$yGp", "5 of 5: l‸ ast of all"),
            ("yyggVG\"_dvp", "1 of 2: \n‸Red fox. Blue jay"),
            ("$r!0\".p", "1 of 5: R‸!ed fox. Blue ja!"),
            ("Go<Esc>k4)", "5 of 6: ‸last of all\n"),
            ("Gwwlv3iwU", "5 of 5: last of ‸ALL"),
            ("vllpGgvU", "1 of 5: ‸ fox. Blue jay"),
        ],
    );
}

#[test]
fn rare_keys_do_what_vims_do() {
    check(
        TEXT,
        &[
            ("wd:5<Enter>", "1 of 1: Red ‸ of all"),
            ("wd:normal ve<Enter>.", "1 of 5: Red ‸ jay"),
            ("wd:nothing<Enter>", "1 of 5: Red ‸fox. Blue jay"),
            (":4,3d<Enter>y", "3 of 3: ‸last of all"),
            (":4,3d<Enter>n", "1 of 5: ‸Red fox. Blue jay"),
            ("ld<C-v>jjGgvU", "1 of 5: ‸D fox. Blue jay"),
            ("wvlYgvU", "1 of 5: Red ‸FOx. Blue jay"),
            ("/o<Enter>0vgnd", "1 of 5: ‸x. Blue jay"),
            ("/^/b+1<Enter>", "1 of 5: R‸ed fox. Blue jay"),
            ("Gd/$/+1<Enter>", "4 of 4: ‸ab"),
            ("4GI<C-y><Esc>", "4 of 5: ‸\tab"),
            (
                "ixy<BS>z<Esc>G\".p",
                "1 of 5: xzRed fox. Blue jay\n\n\tgrey owl 7\nab\nlax‸zst of all",
            ),
            (
                "ixy<BS>z<Esc>GR<C-r>.<Esc>",
                "1 of 5: xzRed fox. Blue jay\n\n\tgrey owl 7\nab\nlx‸zt of all",
            ),
            ("jj$i<Enter><Esc>", "3 of 6: \tgrey owl \n    ‸7"),
            (
                ":g/l/s/l/~-/<Enter>",
                "1 of 5: Red fox. B-ue jay\n\n\tgrey ow-- 7\nab\n‸---ast of all",
            ),
            ("yyG<C-v>kp", "4 of 6: b\n‸Red fox. Blue jay\nast of all"),
            ("jj$dv_", "3 of 5: \t‸7"),
            (
                "jia<C-v><Tab>b<Esc>0<C-v>k$yP",
                "1 of 5: ‸Red fox. Blue jayRed fox. Blue jay\na\tb           a\tb",
            ),
            ("qai<BS>x<Esc>q0@a", "1 of 5: ‸xxRed fox. Blue jay"),
        ],
    );
}
