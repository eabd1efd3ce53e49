use clap::Parser;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::*;
use crate::testing::PAIR;

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: Options,
}

/// "H1 150.012, H2 150.02 | S1 149.929", or the error; and the remarks.
fn read_files(recipe: &str, files: &[(&str, &[u8])], flags: &str) -> (String, Vec<String>) {
    let (folder, recipe, mut remarks) = (
        tempfile::tempdir().unwrap(),
        Recipe::parse(recipe).unwrap(),
        Vec::new(),
    );
    let paths: Vec<PathBuf> = files
        .iter()
        .map(|(name, _)| folder.path().join(name))
        .collect();
    paths
        .iter()
        .zip(files)
        .for_each(|(path, (_, bytes))| std::fs::write(path, bytes).unwrap());
    let options = Flags::parse_from(["test"].into_iter().chain(flags.split_whitespace())).options;
    let describe = |supply: Supply| {
        let piece = |part: usize, piece| {
            format!(
                "{} {}",
                supply.parts[part].serial(piece).unwrap_or("-"),
                supply.parts[part]
                    .values(piece)
                    .iter()
                    .map(Size::to_string)
                    .collect::<Vec<_>>()
                    .join("/")
            )
        };
        let shelf = |part: usize| {
            (0..supply.parts[part].len())
                .map(|index| piece(part, index))
                .collect::<Vec<_>>()
                .join(", ")
        };
        (0..supply.parts.len())
            .map(shelf)
            .collect::<Vec<_>>()
            .join(" | ")
    };
    let read = read_pieces(&recipe, &paths, &options, &mut |remark| {
        remarks.push(remark.to_string())
    });
    (
        read.map_or_else(|error| format!("{error:#}"), describe),
        remarks,
    )
}

fn read_text(text: &str, flags: &str) -> String {
    read_files(PAIR, &[("sizes.csv", text.as_bytes())], flags).0
}

const NAMED: &str = "007 150.012, H2 150.02 | S1 149.929";
const UNNAMED: &str = "- 150.012, - 150.02 | - 149.929";
const LONG: &str = "dimension,serial,value\nbore,007,150.012\nbore,H2,150.020\nshaft,S1,149.929\n";

#[test]
fn ordinary_long_tables_read_like_the_clean_one() {
    for text in [
        LONG.into(),
        LONG.replace('\n', "\r\n"),
        LONG.replace('\n', "\r").trim_end().into(),
        LONG.replace(',', "\t").replace('.', ","),
        LONG.replace(',', "   "),
        LONG.replace(',', " "),
        LONG.replace(',', " , "),
        format!("sep=;\n{}", LONG.replace(',', ";").replace('.', ",")),
        format!("Bore and shaft, 16.03.2026\nbore\n\n{}\n,,\nMean,,150.016\nbore,Total,300.032\nChecked by QA\n", LONG.replace('\n', "\n\n")),
        LONG.lines().skip(1).collect::<Vec<_>>().join("\n"),
        "Value (mm),Note,Serial No.,DIMENSION\n\"150,012\",\"a, b\nc\",'007,Bore\n1.5002E+2,max,H2,bore\n149.92899999999997,,S1, shaft\n".into(),
        "dimension,serial,value,unit\nbore,=\"007\",150012,µm\nbore,H2,150.02 mm,\ndimension,serial,value\nshaft,S1,149.929\n".into(),
        "Housing;Bore [mm];shaft serial;shaft, µm\n007;150,012;S1;149929\nH2;150,02\n".into(),
        "Housing No,bore,Shaft No,shaft\n007,150.012,S1,149.929\nH2,150.02,,\nx̄,150.016,,\n".into(),
         "Serial,Bore,,Shaft,,\n,nominal,actual,Serial,Soll,Ist (µm)\n007,150.02,150.012,S1,149937,149929\nH2,150.02,150.02\n".into(),
        format!("{LONG}bore,Average (n=2),150.016\n"),
        "serial,bore,serial,shaft\n007,150.012,S1,149.929\nH2,150.02,,\nAverage,150.016,,149.929\n".into(),
    ] {
        assert_eq!(read_text(&text, ""), NAMED, "{text:?}");
    }
}

#[test]
fn ordinary_wide_tables_read_like_the_clean_one() {
    for (text, flags) in [
        ("bore,shaft\n150.012,149.929\n150.02\n", ""),
        ("Bore (mm)   Shaft (mm)\n150.012\n150.020     149.929\n", ""),
        ("shaft bore\n149.929 150.012\n 150.02\n", ""),
        (
            "operator;bore;shaft\n;mm;µm\nMax;150,012;149929\nMax;150,02;\nИтого:;300,032;149929\n",
            "",
        ),
        (
            "no,bore,shaft\n1,150.012,149.929\n2,150.02,\nMax,150.02,149.929\n",
            "",
        ),
        ("bore\n150,012\n150,02\n\nshaft\n149,929\n", ""),
        (
            "No,bore,shaft\n-,mm,-\nMin,150,149.917\nUpper limit,150.04,149.957\n1,150.012,149.929\n2,150.02,\nBatch average,150.016,\n",
            "",
        ),
        (
            "bore,shaft\n150.012,149.929\n150.02,\nMean,Mean\n150.016,149.929\n\nMeasured on the 16th by QA\n",
            "",
        ),
        (
            "bore,shaft,note\n150.012,149.929,average\n150.02,,\n150.016,,Mean\n",
            "",
        ),
        (
            "bore,,shaft\nfirst,second,\n150.03,150.012,149.929\n150.03,150.02,\n",
            "--column bore=2",
        ),
        ("bore,shaft\n12,−71\n20,\n", "--deviations --unit um"),
        (
            "D1,D2,lot\n150.012,149.929,a\n150.5,150,b\n150.02,,a\n",
            "--column bore=D1 --column shaft=2 --where lot=a",
        ),
        (
            "150.012;149.929\n150.02;\n",
            "--column bore=1 --column shaft=2",
        ),
    ] {
        assert_eq!(read_text(text, flags), UNNAMED, "{text:?}");
    }
    let files: [(&str, &[u8]); 2] = [
        ("Housings.txt", b"Measured 16.03.2026\n150,012\n150,02\n"),
        ("shaft.csv", b"value\n149.929\n"),
    ];
    assert_eq!(read_files(PAIR, &files, "").0, UNNAMED);
}

#[test]
fn any_usual_encoding_keeps_names_in_any_script() {
    let (recipe, text) = (
        PAIR.replace("shaft", "\"вал\"").replace("\"\"", "\""),
        "serial;Вал, мкм\r\nВ-7;149929\r\n",
    );
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(to_bytes)
            .collect::<Vec<u8>>()
    };
    let encodings = [
        text.into(),
        format!("\u{feff}{text}").into(),
        encoding_rs::WINDOWS_1251.encode(text).0.into(),
    ];
    for bytes in encodings.into_iter().chain([
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        utf16(u16::to_be_bytes, ""),
    ]) {
        assert_eq!(
            read_files(&recipe, &[("a", &bytes)], "").0,
            " | В-7 149.929"
        );
    }
    assert_eq!(
        read_files(
            PAIR,
            &[("a", b"serial;shaft (\xb5m)\nGeh\xe4use;149929")],
            ""
        )
        .0,
        " | Gehäuse 149.929"
    );
    assert!(
        read_files(PAIR, &[("a", b"serial;shaft\n\xc27;149,929")], "")
            .0
            .contains("--encoding")
    );
}

#[test]
fn what_is_bad_or_ambiguous_is_refused_with_its_place_and_remedy() {
    for (text, said) in [
        (
            "bore,shaft\n\n\n150.012,149.929\n15O.02,149.93\n",
            "sizes.csv row 5, column 1 (\"bore\"): \"15O.02\" is not a number",
        ),
        ("dimension,serial,value\nbore,H1,\n", "row 2, column 3"),
        (
            "dimension,serial,value\nbore,H1,150.01\nboer,H2,150.01\n",
            "did you mean \"bore\"",
        ),
        (
            "dimension,serial,value\nbore,H1,150,012\n",
            "decimal commas",
        ),
        (
            "dimension,serial,value,note\nbore,H1,150,012\n",
            "split at its decimal comma",
        ),
        (
            "bore,note\n150.01,\"open\n150.02,x\n150.03,y\n",
            "not closed",
        ),
        ("bore shaft\n150.01 149.93\n149.94\n", "spaces do not show"),
        ("bore,Bore (mm)\n150.01,150.02\n", "--column NAME=1"),
        ("serial,bore\nH1,150.01\nH1,150.02\n", "is also in"),
        (
            "serial,bore\nH1,150.01\nH2,150.03\n,150.02\n",
            "row 4 is the mean",
        ),
        (
            "no,bore\n1,150.01\n2,150.03\n,150.02\n",
            "row 4 is the mean",
        ),
        (
            "serial,bore\nH1,150.01\nH2,150.03\nKeskiarvo,150.02\nSuurin,150.03\n",
            "row 4 is the mean",
        ),
        ("bore\n150.01\n150.02\n150.015\n", "row 4 is the mean"),
        (
            "bore\n150.01\n150.03\n\n300.04\n",
            "row 5 is the mean or sum",
        ),
        (
            "bore,,shaft\nfirst,second,\n150.03,150.012,149.929\n",
            "--column bore=NUMBER",
        ),
        (
            "dimension,value,note\nbore,150,012\nshaft,149.931\n",
            "split at its decimal comma",
        ),
        ("bore,note\n150.01,\"\n150.02,\"\n150.03,y\n", "not closed"),
        (
            "bore\n150.01\n15.02\n",
            "row 3, column 1: \"15.02\" is far from bore",
        ),
        (
            "Bore diameter,Shaft diameter\n150.012,149.931\n",
            "--column bore=TITLE",
        ),
        (
            "bore,150.012,150.024\nshaft,149.931,149.940\n",
            "no column is titled",
        ),
        ("bore\n5.9061\n5.9059\n", "add --unit in"),
        ("shaft\n-0.071\n-0.06\n", "add --deviations"),
        ("shaft\n-71\n-60\n", "add --deviations --unit um"),
        ("bore (g)\n150.01\n", "cannot be a bore in mm"),
        ("diameter,lot\n150.01,7\n", "--column bore=TITLE"),
        ("150.01\n150.02\n", "--dimension bore"),
        ("", "is empty"),
        ("bore\n", "no sizes"),
        (&format!("bore\n{}", "1".repeat(70_000)), "longer than"),
    ] {
        let found = read_text(text, "");
        assert!(
            found.contains(said),
            "{:?}: {found}",
            &text[..text.len().min(80)]
        );
    }
    assert!(
        read_files(PAIR, &[("a", b"bore,bore 2\n150.012,150.024\n")], "").1[0]
            .contains("column 2 (\"bore 2\") is not read")
    );
    let (read, remarks) = read_files(
        PAIR,
        &[("a", b"bore,shaft\n150.012,149.929\n150.03,n/a\n150.02,\n")],
        "--skip-bad",
    );
    assert!(
        read == UNNAMED && remarks.len() == 1 && remarks[0].contains("row 3, column 2"),
        "{read} {remarks:?}"
    );
}

#[test]
fn a_part_that_happens_to_be_the_mean_is_a_part() {
    let sizes = "1 150.01, 2 150.03, 3 150.02 | ";
    assert_eq!(
        read_text("serial,bore\n1,150.01\n2,150.03\n3,150.02\n", ""),
        sizes
    );
    assert_eq!(
        read_text(
            "serial,bore,by\n1,150.01,Max\n2,150.03,Max\n3,150.02,Max\n",
            ""
        ),
        sizes
    );
    assert_eq!(
        read_text("bore,note\n150.01\n150.03\n150.02,burr\n150\n", ""),
        "- 150.01, - 150.03, - 150.02, - 150 | "
    );
}

#[test]
fn a_slip_in_the_first_size_of_a_bare_list_is_no_title() {
    for first in ["l49.931", "149..931", "149.9 31"] {
        let found = read_text(
            &format!("16.03.2026\n{first}\n149.94\n149.95\n"),
            "--dimension shaft",
        );
        assert!(found.contains("row 2, column 1"), "{found}");
    }
}

#[test]
fn dimensions_that_differ_only_by_case_stay_apart() {
    let recipe = PAIR.replace("bore", "D").replace("shaft", "d");
    assert_eq!(
        read_files(&recipe, &[("a", b"d (mm),D\n149.929,150.012\n,150.02")], "").0,
        UNNAMED
    );
}

#[test]
fn a_workbook_with_a_title_a_margin_padded_serials_and_a_formula_row() {
    let book = |spoil: bool| {
        let mut book = Workbook::new();
        book.add_worksheet().write(0, 0, "Read me").unwrap();
        let sheet = book
            .add_worksheet()
            .write(1, 2, "Bores of lot 7")
            .unwrap()
            .write_row(3, 2, ["Serial", "Bore (mm)"])
            .unwrap();
        sheet
            .write_with_format(4, 2, 7, &Format::new().set_num_format("000"))
            .unwrap()
            .write(4, 3, 150.012)
            .unwrap();
        sheet
            .write_row(5, 2, ["H2", "150,02"])
            .unwrap()
            .write_formula(6, 3, "=AVERAGE(D5:D6)")
            .unwrap();
        if spoil {
            sheet
                .write_with_format(
                    5,
                    3,
                    ExcelDateTime::from_ymd(2026, 10, 1).unwrap(),
                    &Format::new().set_num_format("dd.mm"),
                )
                .unwrap();
        }
        let repeats = rust_xlsxwriter::Formula::new("=AVERAGE(Sheet1!B1:B3)").set_result("149.929");
        book.add_worksheet()
            .set_name("Shafts")
            .unwrap()
            .write(0, 0, "S1")
            .unwrap()
            .write(0, 1, repeats)
            .unwrap();
        book.save_to_buffer().unwrap()
    };
    assert_eq!(read_files(PAIR, &[("a.xlsx", &book(false))], "").0, NAMED);
    assert!(
        read_files(PAIR, &[("a.xlsx", &book(true))], "")
            .0
            .contains("\"Sheet2\" row 6, column 4")
    );
    assert!(
        read_files(PAIR, &[("a.xlsx", &book(false)[..900])], "")
            .0
            .contains("damaged")
    );
}

#[test]
fn an_ods_is_read_and_one_that_would_fill_the_memory_is_not() {
    let ods = |rows: &str| {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        let content = format!(
            "<office:document-content><table:table table:name=\"S\">{rows}</table:table></office:document-content>"
        );
        for (name, text) in [
            ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
            ("META-INF/manifest.xml", "<m/>"),
            ("content.xml", &content),
        ] {
            zip.start_file(name, zip::write::SimpleFileOptions::default())
                .unwrap();
            std::io::Write::write_all(&mut zip, text.as_bytes()).unwrap();
        }
        read_files(PAIR, &[("a.ods", &zip.finish().unwrap().into_inner())], "").0
    };
    let header = "<table:table-row><table:table-cell office:value-type=\"string\"><text:p>bore</text:p></table:table-cell></table:table-row>";
    let sizes = |rows, columns| {
        let cell = format!(
            "<table:table-cell table:number-columns-repeated=\"{columns}\" office:value-type=\"float\" office:value=\"150.012\"/>"
        );
        format!(
            "{header}<table:table-row table:number-rows-repeated=\"{rows}\">{cell}</table:table-row>"
        )
    };
    assert_eq!(ods(&sizes(2, 1)), "- 150.012, - 150.012 | ");
    let mean = "<table:table-cell table:formula=\"of:=AVERAGE([.A2:.A3])\" office:value-type=\"float\" office:value=\"150.012\"/>";
    assert_eq!(
        ods(&format!(
            "{}<table:table-row>{mean}</table:table-row>",
            sizes(2, 1)
        )),
        "- 150.012, - 150.012 | "
    );
    assert!(ods(&sizes(900_000, 100)).contains("more than 5000000 cells"));
}

#[test]
fn dfq_in_both_notations_and_as_a_pair_never_makes_an_unmeasured_value_zero() {
    let head = "K0100 3\r\nK2001/1 1\r\nK2002/1 Bore\r\nK2002/2 Shaft\r\nK2142/2 cm\r\nK2002/3 Burrs\r\nK2004/3 1\r\n";
    let rows = "1.50012E+0002\x140\x0f14,9929\x0f5\x140\r\nK0014/1 007\r\nK0014/2 S1\r\n150.02\x0f0\x14255\r\nK0014/1 H2";
    let keys = "K0001/1 150.012\nK0014/1 007\nK0001/1 0\nK0002/1 256\nK0001/1/3 150.02\nK0014/1/3 H2\nK0001/2 14.9929\nK0014/2 S1\n";
    for values in [rows, keys] {
        assert_eq!(read_text(&format!("{head}{values}"), ""), NAMED);
        assert_eq!(
            read_files(
                PAIR,
                &[("a.dfd", head.as_bytes()), ("a.dfx", values.as_bytes())],
                ""
            )
            .0,
            NAMED
        );
    }
    assert!(read_text(&format!("{head}K0001/1/9 150"), "").contains("line 8"));
}

#[test]
fn a_piece_with_two_dimensions_is_joined_by_serial_or_by_row() {
    let recipe = format!(
        "{PAIR}[[dimension]]\nname = 'length'\npart = 'shaft'\nnominal = 80\nlower = 0\nupper = 0.1"
    );
    let read = |text: &str| read_files(&recipe, &[("a", text.as_bytes())], "").0;
    assert_eq!(
        read(
            "dimension,serial,value\nlength,A,80.01\nlength,B,80.02\nshaft,B,149.92\nshaft,A,149.93"
        ),
        " | A 149.93/80.01, B 149.92/80.02"
    );
    assert_eq!(read("length,shaft\n80.01,149.93\n"), " | - 149.93/80.01");
    assert!(read("length,shaft\n80.01,149.93\n80.02,\n").contains("row 3\" has no shaft"));
}

#[test]
fn a_recipe_from_notepad_is_read_and_an_endless_file_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (
        folder.path().join("recipe.toml"),
        format!("# ±20 µm, Gehäuse\n{PAIR}").replace('\n', "\r\n"),
    );
    let utf16: Vec<u8> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [
        utf16,
        format!("\u{feff}{text}").into(),
        encoding_rs::WINDOWS_1252.encode(&text).0.into(),
    ] {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(read_recipe(&path).unwrap().source, text.replace('\r', ""));
    }
    assert!(
        read_recipe(Path::new("/dev/zero"))
            .unwrap_err()
            .to_string()
            .contains("larger than 1 MiB")
    );
}
