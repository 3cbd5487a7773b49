//! Every reader on damaged input: it reads something sound or refuses, and never panics.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::construction::Reading;
use super::frames::{Content, Layout};
use super::{overlay, text};
use crate::decode::tests::seeded;
use crate::{Code, CodeSpec, Crc, EbN0Db, Error, Result, parse};

/// `sound` after a few insertions, deletions and replacements, and sometimes cut short.
pub(crate) fn damaged(sound: &[u8]) -> impl Strategy<Value = Vec<u8>> + use<> {
    const SPLINTERS: &[&str] = &[
        "",
        ",",
        ";",
        "\t",
        " ",
        "\n",
        "\"",
        "-",
        ".",
        "e",
        "0",
        "1",
        "9",
        "nan",
        "inf",
        "1e400",
        "99999999999999999999",
        "#",
        ":",
        "|",
        "[",
        "{",
        "(",
        "*",
        "&",
        "é",
        "\0",
        "\u{feff}",
        "\u{1b}",
    ];
    let splinter = prop_oneof![4 => select(SPLINTERS).prop_map(|text| text.as_bytes().to_vec()), 1 => any::<u8>().prop_map(|byte| vec![byte])];
    let edits = prop::collection::vec((any::<Index>(), 0..4usize, splinter), 1..4);
    let sound = sound.to_vec();
    (edits, prop::option::weighted(0.15, any::<Index>())).prop_map(move |(edits, cut)| {
        let mut bytes = sound.clone();
        for (place, removed, splinter) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..(start + removed).min(bytes.len()), splinter);
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len() + 1)));
        bytes
    })
}

pub(crate) fn read_or_refused<T>(result: Result<T>) -> bool {
    matches!(result, Ok(_) | Err(Error::Input(_)))
}

fn any_damaged(samples: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    select(samples).prop_flat_map(|sample| damaged(&sample))
}

fn npy(header: &str, values: &[f32]) -> Vec<u8> {
    let data = values.iter().flat_map(|value| value.to_le_bytes());
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()]
        .concat()
        .into_iter()
        .chain(data)
        .collect()
}

const FRAMES: [f32; 8] = [1.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0];

fn frame_files() -> Vec<Vec<u8>> {
    vec![
        "1 0 1 1\n0 0 1 0\n".into(),
        ",0,1,2,3\n0,1,0,1,1\n1,0,0,1,0\n".into(),
        "sep=;\r\n\"a\";\"b\";\"c\";\"d\"\r\n1,0;0;1;1;\r\n\r\n0;0;1;0,0;\r\n".into(),
        "\u{feff}1\t0\t1\t1\n0\t0\t1\t0".encode_utf16().flat_map(u16::to_le_bytes).collect(),
        npy("{'descr': '<f4', 'fortran_order': False, 'shape': (2, 4), }\n", &FRAMES),
        npy(
            "{'descr': '<f4', 'fortran_order': True, 'shape': (2, 4), }\n",
            &[1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 0.0],
        ),
    ]
}

const CONSTRUCTIONS: [&str; 4] = [
    "8\nawgn\n0.5\n7 6 5 3 4 2 1 0\n",
    "5, 6, 7",
    "1 1 1 1 1 0 0 0",
    "index,frozen\n0,true\n1,true\n2,true\n3,true\n4,true\n5,false\n6,false\n7,false\n",
];

const OVERLAYS: [&str; 3] = [
    "# Es/N0 | Eb/N0 || FRA | BE | FE | BER | FER || SIM_THR | ET/RT\n -1.0 | 2.00 || 50 | 9 | 1 | 1e-3 | 2e-2 || 1.5 | 00h00'00 *\r -1.0 | 2.00 || 100 | 9 | 5 | 1e-3 | 5e-2 || 1.5 | 00h00'00\n",
    "Eb/N0 (dB);FER\n2,0;0,05\n",
    "2 5%\n",
];

fn short_code() -> CodeSpec {
    CodeSpec::new(8, 3).with_crc(Crc::NONE)
}

#[test]
fn the_sound_samples_are_read_right() {
    for (file, content) in
        frame_files().iter().flat_map(|file| [(file, Content::Bits), (file, Content::Llrs)])
    {
        assert_eq!(Layout { content, width: 4, transposed: false }.parse(file).unwrap(), FRAMES);
    }
    for file in CONSTRUCTIONS {
        assert_eq!(
            Reading::default().parse(file, &short_code()).unwrap().unfrozen(8, 3, None).unwrap(),
            [5, 6, 7]
        );
    }
    for file in OVERLAYS {
        let points = overlay::parse(&text::decode(file.as_bytes()).unwrap()).unwrap();
        assert_eq!(
            points.iter().map(|point| (point.ebn0_db, point.bler.value)).collect::<Vec<_>>(),
            [(2.0, 0.05)]
        );
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn damaged_frames(bytes in any_damaged(frame_files()), content in select(&[Content::Bits, Content::Llrs]), transposed: bool) {
        let result = Layout { content, width: 4, transposed }.parse(&bytes);
        prop_assert!(result.iter().all(|values| values.len() % 4 == 0 && values.iter().all(|value| !value.is_nan())));
        prop_assert!(read_or_refused(result));
    }

    #[test]
    fn damaged_constructions(bytes in any_damaged(CONSTRUCTIONS.map(Vec::from).into()), bit_reversed: bool) {
        let result = text::decode(&bytes).and_then(|text| Reading { bit_reversed, ..Reading::default() }.parse(&text, &short_code()));
        prop_assert!(result.iter().all(|found| Code::new(&short_code().with_construction(found.clone()), None).is_ok()));
        prop_assert!(read_or_refused(result));
    }

    #[test]
    fn damaged_overlays(bytes in any_damaged(OVERLAYS.map(Vec::from).into())) {
        let result = text::decode(&bytes).and_then(|text| overlay::parse(&text));
        prop_assert!(result.iter().flatten().all(|point| point.ebn0_db.is_finite() && (0.0..=1.0).contains(&point.bler.value)));
        prop_assert!(read_or_refused(result));
    }

    #[test]
    fn damaged_flags(bytes in any_damaged(["1:0.25:3,4", "0x1021/16", "3/4", "1e6"].map(Vec::from).into())) {
        let text = String::from_utf8_lossy(&bytes);
        prop_assert!(read_or_refused(parse::list::<EbN0Db>(&text)) && read_or_refused(parse::count(&text)));
        prop_assert!(read_or_refused(text.parse::<Crc>()) && read_or_refused(text.parse::<crate::sim::share::Shard>()));
    }
}
