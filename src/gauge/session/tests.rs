use proptest::prelude::*;

use super::*;
use crate::gauge::entry::gauge;
use crate::gauge::escaped;

fn kind(remark: &Remark) -> String {
    serde_json::to_value(remark).unwrap()["say"]
        .as_str()
        .unwrap()
        .into()
}

fn in_brief(output: Output) -> String {
    match output {
        Output::Send(bytes) => format!("send {}", escaped(&bytes)),
        Output::PulseDtr(_) => "pulse".into(),
        Output::Report(report) | Output::Answer(report) => match report {
            Report::Value {
                dimension, size, ..
            } => format!("{dimension} {size}"),
            Report::Fault { remark, .. } => format!("fault {}", kind(&remark)),
            Report::Cancel { dimension } => format!("cancel {dimension}"),
            Report::Note(remark) => format!("note {}", kind(&remark)),
        },
    }
}

/// Plays (milliseconds, bytes) steps; "KEY name" is the operator's key.
fn play(settings: &str, steps: &[(u64, &[u8])]) -> Vec<String> {
    let config = gauge(settings);
    let start = Instant::now();
    let mut session = Session::new(&config, start);
    let mut seen = Vec::new();
    for &(millis, bytes) in steps {
        let now = start + Duration::from_millis(millis);
        while let Some(deadline) = session.deadline().filter(|&deadline| deadline <= now) {
            session.tick(deadline);
        }
        if let Some(name) = bytes.strip_prefix(b"KEY ") {
            if let Err(remark) = session.request(&String::from_utf8_lossy(name), now) {
                seen.push(kind(&remark));
            }
        } else {
            session.receive(bytes, now);
        }
        seen.extend(session.take_outputs().into_iter().map(in_brief));
    }
    seen
}

const PLAIN: &str = "protocol = 'plain'\ndimension = 'bore'\n";
const POLLED: &str = "protocol = 'opto-rs'\ndimension = 'bore'\nread = 'poll'\n";

#[test]
fn stale_input_and_the_tail_of_a_frame_begun_before_opening_are_dropped() {
    let seen = play(
        PLAIN,
        &[
            (10, b"150.001\r\n-1"),
            (250, b"0.012\r\n"),
            (2000, b"150."),
            (2300, b"020\r"),
            (2301, b"\n"),
        ],
    );
    assert_eq!(seen, &["fault frame-is-a-tail", "bore 150.02"]);
}

#[test]
fn a_cut_frame_is_reported_and_spoils_neither_the_next_nor_becomes_one() {
    assert_eq!(
        play(PLAIN, &[(500, b"150.0"), (3000, b"150.012\r\n")]),
        &["fault frame-cut-off", "bore 150.012"],
    );
    assert_eq!(
        play(PLAIN, &[(500, b"15"), (3000, b"0.012\r\n")]),
        &["fault frame-cut-off", "fault frame-is-a-tail"],
    );
    assert_eq!(play(PLAIN, &[(500, b"911\r")]), &["fault no-decimal-point"]);
    assert_eq!(
        play(&format!("{PLAIN}decimals = 3"), &[(500, b"150.01\r")]),
        &["fault wrong-decimals"],
    );
}

#[test]
fn a_gauge_with_parity_and_no_line_feed_is_not_just_silent() {
    assert_eq!(
        play(
            PLAIN,
            &[(500, b"\x2d\x30\x30\xb1\xb2\x2e\x35\x30\x8d"), (2000, b"")],
        ),
        &["fault wrong-parity"],
    );
}

#[test]
fn a_double_press_counts_once_but_another_channel_is_free() {
    let mux = "protocol = 'mitutoyo-mux'\nchannels = { 1 = 'bore', 2 = 'shaft' }\n";
    let frames: &[u8] = b"01A+0150.012\r02A+0149.929\r01A+0150.012\r03A+0001.000\r";
    assert_eq!(
        play(mux, &[(500, frames)]),
        &[
            "bore 150.012",
            "shaft 149.929",
            "note bounced",
            "fault idle-channel",
        ],
    );
    assert_eq!(
        play(
            &format!("{PLAIN}debounce_ms = 0"),
            &[(500, b"150.012\n150.012\n")],
        ),
        &["bore 150.012", "bore 150.012"],
    );
}

#[test]
fn a_babbling_port_makes_one_fault() {
    let steps: Vec<(u64, &[u8])> = (5..50)
        .map(|tenth| (tenth * 100, &b"nonsense\r"[..]))
        .collect();
    assert_eq!(
        play(PLAIN, &steps)
            .iter()
            .filter(|line| line.starts_with("fault"))
            .count(),
        1
    );
}

#[test]
fn a_late_reply_never_answers_the_next_poll() {
    let steps: [(u64, &[u8]); 6] = [
        (500, b"KEY bore"),
        (2000, b"KEY bore"),
        (2010, b"+150.001\r"),
        (2020, b"+150.030\r"),
        (4100, b""),
        (4110, b"+150.030\r"),
    ];
    assert_eq!(
        play(POLLED, &steps),
        &[
            "send ?\\r",
            "fault no-answer",
            "send ?\\r",
            "send ?\\r",
            "bore 150.03"
        ],
    );
    assert_eq!(
        play(POLLED, &[(500, b"KEY bore"), (1700, b"+150.001\r")]),
        &["send ?\\r", "fault no-answer", "note late-reply"],
    );
}

#[test]
fn a_poll_takes_only_its_own_channel() {
    let keyence = "protocol = 'keyence-dl-rs1a'\nread = 'poll'\nchannels = { 0 = 'bore', 1 = 'shaft', 2 = 'pin' }";
    assert_eq!(
        play(
            keyence,
            &[
                (500, b"KEY shaft"),
                (520, b"M0,+001.2345,-000.0120,+000.5000\r\n"),
            ],
        ),
        &["send M0\\r\\n", "shaft -0.012"],
    );
}

#[test]
fn a_stream_gives_a_value_only_on_the_key_and_only_when_stable() {
    let stream = format!("{PLAIN}read = 'stream'");
    let steps: [(u64, &[u8]); 4] = [
        (400, b"150.001\r150.001\r150.001\r"),
        (500, b"KEY bore"),
        (600, b"150.001\r150.009\r150.012\r"),
        (700, b"150.013\r150.012\r150.020\r"),
    ];
    assert_eq!(play(&stream, &steps), &["bore 150.012"]);
    assert_eq!(
        play(
            &stream,
            &[
                (500, b"KEY bore"),
                (600, b"150.001\r150.009\r150.019\r"),
                (6000, b""),
            ],
        ),
        &["fault never-settled"],
    );
}

proptest! {
    #![proptest_config(crate::testing::seeded(200))]

    #[test]
    fn noise_is_never_a_size(reads in prop::collection::vec((0_u64..1500, prop::collection::vec(any::<u8>(), 0..300)), 0..8)) {
        let modbus = "protocol = 'modbus-rtu'\ndimension = 'bore'\nmodbus = { register = 0, scale = 1 }";
        for settings in [PLAIN, POLLED, modbus] {
            let mut now = 300;
            let steps: Vec<(u64, &[u8])> = reads.iter().flat_map(|(gap, bytes)| {
                now += gap;
                [(now, &b"KEY bore"[..]), (now, &bytes[..])]
            }).collect();
            prop_assert!(play(settings, &steps).iter().all(|line| !line.starts_with("bore ")));
        }
    }
}
