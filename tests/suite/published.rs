//! Agreement with other simulators.

use crate::support::{assert_same_rate, errors, number, rows};

/// Frame errors and frames from github.com/aff3ct/error_rate_references. AFF3CT approximates φ,
/// so its GA codes differ a little from ours and get a 10% allowance.
#[test]
fn sc_matches_aff3cts_published_curves() {
    let cases = [
        ("--n 1024 --k 512 --construction 5g --ebn0 2", [1371.0, 13_400.0], 0.0),
        ("--n 1024 --k 512 --construction 5g --ebn0 3", [500.0, 323_674.0], 0.0),
        ("--n 4096 --k 2048 --ebn0 1.6", [508.0, 3460.0], 0.1),
        ("--n 4096 --k 2048 --ebn0 2", [501.0, 29_577.0], 0.1),
    ];
    for (point, published, allowance) in cases {
        assert_same_rate(
            errors(&rows(&format!("simulate {point} --crc none --errors 1000"))[0]),
            published,
            allowance,
        );
    }
}

/// The first row is published; the others were run with AFF3CT 3.0.2. All have GA codes, and a
/// systematic encoder, under which CRC-8 passes fewer wrong paths than under ours.
#[test]
fn list_decoders_match_aff3ct() {
    let cases = [
        (
            "--n 2048 --k 1024 --crc crc32 --ebn0 1.4 --decoder adaptive-scl --list 8",
            [213.0, 3469.0],
        ),
        ("--n 1024 --k 512 --ebn0 1.75 --decoder scl --list 2", [2000.0, 31_453.0]),
        ("--n 1024 --k 512 --ebn0 1.75 --decoder scl --list 8", [2000.0, 252_594.0]),
    ];
    for (job, theirs) in cases {
        assert_same_rate(errors(&rows(&format!("simulate {job}"))[0]), theirs, 0.1);
    }
}

/// Counts among 40,000 failures of a separate min-sum simulator.
#[test]
fn first_errors_match_an_independent_simulator() {
    let cases = [
        ("--n 1024 --k 512 --ebn0 2 --gamma 0.3", 370_214.0, [11_318.0, 21_350.0, 7332.0, 7923.0]),
        (
            "--n 4096 --k 2048 --ebn0 1.75 --gamma 0.5",
            510_041.0,
            [9591.0, 12_532.0, 17_877.0, 4584.0],
        ),
    ];
    for (point, frames, counts) in cases {
        let row = &rows(&format!("delay {point} --errors 10000"))[0];
        assert_same_rate([number(row, "failures"), number(row, "frames")], [40_000.0, frames], 0.0);
        for (column, count) in
            ["delay", "unchanged", "advance", "corrected"].into_iter().zip(counts)
        {
            assert_same_rate(
                [number(row, column), number(row, "failures")],
                [count, 40_000.0],
                0.0,
            );
        }
    }
}
