//! Users' constructions and frames.

use crate::support::Sandbox;

const SHORT: &str = "--n 8 --k 4 --crc none";

fn unfrozen(sandbox: &Sandbox, flags: &str) -> Vec<u64> {
    let rows = sandbox.rows(&format!("construct {flags}"));
    rows.iter()
        .filter(|row| row["frozen"] == false)
        .map(|row| row["index"].as_u64().unwrap())
        .collect()
}

fn bits(sandbox: &Sandbox, command: &str) -> Vec<String> {
    sandbox.rows(command).iter().map(|row| row["bits"].as_str().unwrap().into()).collect()
}

#[test]
fn every_format_that_construct_writes_reads_back_with_no_flag() {
    let (sandbox, code) = (Sandbox::new(), "--n 64 --k 24");
    let formats =
        ["pc", "best-first", "worst-first", "unfrozen", "frozen", "frozen-mask", "unfrozen-mask"];
    for how in formats
        .map(|format| format!("--export {format}"))
        .into_iter()
        .chain(["--format csv".into(), String::new()])
    {
        sandbox.write("code.txt", sandbox.succeeds(&format!("construct {code} --ebn0 2 {how}")));
        assert_eq!(
            unfrozen(&sandbox, &format!("{code} --construction code.txt")),
            unfrozen(&sandbox, &format!("{code} --ebn0 2")),
            "{how}"
        );
    }
}

#[test]
fn a_file_that_could_be_read_two_ways_needs_a_flag() {
    let cases = [
        ("1 1 1 0 1 0 0 0", "frozen-mask or unfrozen-mask", "--construction-format frozen-mask"),
        ("0,1,2,4,3,5,6,7", "best-first or worst-first", "--construction-format worst-first"),
        ("8;7;6;4;5;3;2;1", "best-first or worst-first", "--construction-format best-first"),
        ("0\n1\n2\n4\n", "unfrozen or frozen", "--construction-format frozen"),
        ("1 2 3 5", "--index-base", "--construction-format frozen --index-base 1"),
        (
            "7 3 5 6 1 2 4 0",
            "best-first",
            "--construction-format best-first --construction-bit-reversed",
        ),
    ];
    let sandbox = Sandbox::new();
    for (contents, question, answer) in cases {
        sandbox.write("code.txt", contents);
        sandbox.fails(
            &format!("construct {SHORT} --construction code.txt"),
            2,
            &["code.txt", question],
        );
        assert_eq!(
            unfrozen(&sandbox, &format!("{SHORT} --construction code.txt {answer}")),
            [3, 5, 6, 7],
            "{contents}"
        );
    }
    sandbox.write("code.txt", "7 6 3");
    assert_eq!(
        unfrozen(
            &sandbox,
            "--n 8 --k 3 --crc none --construction code.txt --construction-bit-reversed"
        ),
        [3, 6, 7]
    );
    sandbox.write("code.txt", "7 6");
    assert_eq!(
        unfrozen(
            &sandbox,
            "--n 8 --k 2 --crc none --construction code.txt --construction-bit-reversed"
        ),
        [3, 7]
    );
}

#[test]
fn a_bad_construction_is_refused_by_file_line_and_cause() {
    let cases = [
        ("code.pc", "awgn\n0.5\n7 6 5 3 4 2 1 0\n", &["line 1", "expected the length N = 8"][..]),
        ("code.txt", "awgn\n0.5\n7 6 5 3 4 2 1 0\n", &["line 1", "expected the length"]),
        ("code.pc", "16\nawgn\n0.5\n7 6 5 3 4 2 1 0\n", &["line 1", "16"]),
        ("code.pc", "8\nawgn\n0.5\n7 6 5 3\n4 2 1 1\n", &["line 5", "twice"]),
        ("code.pc", "8\nawgn\n0.5\n7 6 5 3 4 2 1\n", &["there are 7"]),
        ("code.txt", "3\n5\n6\n70\n", &["line 4", "70"]),
        ("code.txt", "3\n5\nx\n7\n", &["line 3", "`x`"]),
    ];
    let sandbox = Sandbox::new();
    for (name, contents, naming) in cases {
        sandbox.write(name, contents);
        sandbox.fails(
            &format!("construct {SHORT} --construction {name}"),
            2,
            &[&[name], naming].concat(),
        );
    }
}

#[test]
fn the_order_is_natural_and_a_flag_reverses_it() {
    let (sandbox, code) = (Sandbox::new(), "--n 8 --k 8 --crc none --construction 5g");
    sandbox.write("u.txt", "01000000");
    assert_eq!(bits(&sandbox, &format!("encode {code} u.txt")), ["11000000"]);
    assert_eq!(bits(&sandbox, &format!("encode {code} u.txt --bit-reversed")), ["10001000"]);
    sandbox.write("llrs.txt", "-1 1 1 1 -1 1 1 1");
    assert_eq!(bits(&sandbox, &format!("decode {code} llrs.txt --bit-reversed")), ["01000000"]);
}

#[test]
fn the_opposite_sign_gets_a_hint_and_has_a_flag() {
    let sandbox = Sandbox::new();
    sandbox.write("llrs.txt", "-4 ".repeat(32));
    let command = "decode --n 32 --k 8 --construction 5g llrs.txt";
    sandbox.fails(command, 0, &["every frame failed", "--negate-llrs"]);
    let ran = sandbox.run(&format!("{command} --negate-llrs --format csv"));
    assert_eq!(
        (ran.stdout.as_str(), ran.stderr.as_str()),
        ("frame,bits,crc_ok,attempts\n0,00000000,true,1\n", "")
    );
}

#[test]
fn frames_read_the_same_however_they_were_saved() {
    let clean = "-1.5,2,0.5,-3\n2,-0.25,-1,4\n";
    let saved: [Vec<u8>; 9] = [
        clean.into(),
        format!("\u{feff}{}", clean.replace('\n', "\r\n\r\n")).into(),
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        "L1;L2;L3;L4\n-1,5;2;0,5;-3\n2;-0,25;-1;4\n;;;\n".into(),
        "% saved with -ascii\n  -1.5000000e+00   2.0000000e+00   5.0000000e-01  -3.0000000e+00\n 2 -.25 -1 4".into(),
        ",0,1,2,3\n0,-1.5,2,0.5,-3\n1,2,-0.25,-1,4\n".into(),
        "\"-1,5\",\"2\",\"0,5\",\"\u{2212}3\"\n2,\"-0,25\",-1,4\n".into(),
        "llr\n-1,5\n2\n0,5\n-3\n2\n-0,25\n-1\n4\n".into(),
        "[[-1.5, 2, 0.5, -3],\n [2, -0.25, -1, 4]]\n".into(),
    ];
    let (sandbox, command) =
        (Sandbox::new(), "decode --n 4 --k 4 --crc none --construction 5g llrs.csv");
    for contents in saved {
        sandbox.write("llrs.csv", &contents);
        assert_eq!(
            bits(&sandbox, command),
            ["0111", "0110"],
            "{}",
            String::from_utf8_lossy(&contents)
        );
    }
    sandbox.write("llrs.csv", "-1.5 2\n2 -0.25\n0.5 -1\n-3 4\n");
    sandbox.fails(command, 2, &["--transpose"]);
    assert_eq!(bits(&sandbox, &format!("{command} --transpose")), ["0111", "0110"]);
}

#[test]
fn bad_frames_are_refused_by_file_line_and_cause() {
    let cases = [
        ("decode", "1 2 3 4\n1 2 3\n", &["line 2", "3 values", "N = 4"][..]),
        ("decode", "1 2 3\n1 2 3 4\n", &["line 1", "3 values"]),
        ("decode", "1 2 3 4\n\n1 nan 3 4\n", &["line 3", "nan"]),
        ("decode", "1,,3,4\n", &["line 1", "empty"]),
        ("decode", "x 2 3 4\n1 2 3 4\n", &["line 1", "`x`"]),
        ("decode", "#N/A,2,3,4\n1,2,3,4\n#N/A,2,3,4\n", &["line 1", "#N/A"]),
        ("decode", "y1,y10,y2,y3\n1,2,3,4\n", &["line 1", "`y2` comes after `y10`"]),
        ("decode", "", &["no frame"]),
        ("encode", "0 1 2 1\n", &["line 1", "not a bit"]),
        ("encode", "10x1\n1011\n", &["line 1", "10x1"]),
    ];
    let sandbox = Sandbox::new();
    for (command, contents, naming) in cases {
        sandbox.write("frames.txt", contents);
        sandbox.fails(
            &format!("{command} --n 4 --k 4 --crc none --construction 5g frames.txt"),
            2,
            &[&["frames.txt"], naming].concat(),
        );
    }
}
