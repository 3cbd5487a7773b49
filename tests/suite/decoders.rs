//! The list, flip and perturbed decoders, from outside.

use crate::support::{Sandbox, assert_same_rate, errors, number, rows};

const POINT: &str = "simulate --n 128 --k 56 --crc crc8 --ebn0 2";

#[test]
fn list_decoders_agree_with_the_plain_chain() {
    for decoder in
        ["scl --list 3", "adaptive-scl --list 4", "pe-scl --list 2 --gamma 0.4 --attempts 3"]
    {
        let job =
            format!("simulate --n 32 --k 12 --crc crc6 --ebn0 2 --decoder {decoder} --errors 2000");
        let (fast, plain) = (&rows(&job)[0], &rows(&format!("{job} --plain"))[0]);
        assert_same_rate(errors(fast), errors(plain), 0.0);
        assert!(
            (number(fast, "mean_operations") / number(plain, "mean_operations") - 1.0).abs() < 0.04,
            "{decoder}"
        );
    }
}

#[test]
fn with_nothing_extra_every_decoder_is_sc() {
    let sc = errors(&rows(POINT)[0]);
    let idle = [
        "scl --list 1",
        "adaptive-scl --list 1",
        "sc-flip --attempts 1",
        "dynamic-sc-flip --attempts 1",
        "pe-scl --list 1 --gamma 0",
        "pe-sc --gamma 0 --perturb decision",
        "pe-sc --gamma 0 --perturb weakest-4",
    ];
    for decoder in idle {
        assert_eq!(errors(&rows(&format!("{POINT} --decoder {decoder}"))[0]), sc, "{decoder}");
    }
    let retry = |decoder: &str| {
        errors(&rows(&format!("{POINT} --gamma 0.5 --attempts 4 --decoder {decoder}"))[0])
    };
    assert_eq!(retry("pe-scl --list 1"), retry("pe-sc"));
    assert_eq!(retry("pe-sc --perturb weakest-64"), retry("pe-sc --perturb decision"));
}

/// One flip can at best mend every frame that has one wrong decision; sets of flips do more.
#[test]
fn dynamic_flipping_passes_the_limit_of_single_flips() {
    let wrong = |decoder: &str| {
        let job = format!(
            "simulate --n 128 --k 48 --crc crc24a --ebn0 3 --errors 1e9 --max-frames 4000 --decoder {decoder}"
        );
        number(&rows(&job)[0], "errors")
    };
    assert_eq!(wrong("sc-flip --attempts 73"), wrong("sc-flip --attempts 1000"));
    assert!(wrong("dynamic-sc-flip --attempts 73") < 0.7 * wrong("sc-flip --attempts 73"));
}

#[test]
fn every_decoder_returns_the_payload_that_was_encoded() {
    let sandbox = Sandbox::new();
    let code = "--n 32 --k 8 --construction 5g";
    sandbox.write("payload.txt", "10110010\n");
    let codeword = sandbox.rows(&format!("encode {code} payload.txt"))[0]["bits"]
        .as_str()
        .unwrap()
        .to_string();
    let llrs: Vec<&str> =
        codeword.chars().map(|bit| if bit == '0' { "2.5" } else { "-inf" }).collect();
    sandbox.write("llrs.txt", llrs.join(" "));
    for decoder in [
        "sc",
        "scl",
        "adaptive-scl",
        "sc-flip",
        "dynamic-sc-flip",
        "pe-sc --ebn0 2",
        "pe-scl --ebn0 2 --list 32",
    ] {
        let row = &sandbox.rows(&format!("decode {code} --decoder {decoder} llrs.txt"))[0];
        assert_eq!(
            (&row["bits"], &row["crc_ok"], &row["attempts"]),
            (&"10110010".into(), &true.into(), &1.into()),
            "{decoder}"
        );
    }
    sandbox.fails(&format!("decode {code} --decoder pe-sc llrs.txt"), 2, &["--ebn0"]);
}
