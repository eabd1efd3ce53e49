//! Times as a supervisor writes and reads them: local, with daylight saving.

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::store::Filter;
use crate::text::quoted;

pub fn local(at: Timestamp, zone: &TimeZone) -> String {
    zone.to_datetime(at)
        .strftime("%Y-%m-%d %H:%M:%S")
        .to_string()
}

/// With `is_end`, a day means its end, and an hour that the clocks repeat means its second run.
fn parse(text: &str, is_end: bool, now: Timestamp, zone: &TimeZone) -> Option<Timestamp> {
    let today = zone.to_datetime(now).date();
    let (day, time) = text
        .split_once([' ', 'T'])
        .map_or((text, None), |(day, time)| (day, Some(time)));
    let date = match day {
        "today" => Some(today),
        "yesterday" => today.yesterday().ok(),
        _ => Date::strptime("%Y-%m-%d", day)
            .or_else(|_| Date::strptime("%d.%m.%Y", day))
            .ok()
            .filter(|date| date.year() >= 1970),
    };
    let clock = |text: &str| {
        Time::strptime("%H:%M:%S", text)
            .or_else(|_| Time::strptime("%H:%M", text))
            .ok()
    };
    let instant = |civil: DateTime| {
        let choices = zone.to_ambiguous_timestamp(civil);
        if is_end {
            choices.later()
        } else {
            choices.compatible()
        }
        .ok()
    };
    match (date, time) {
        _ if let Ok(exact) = text.parse() => Some(exact),
        (Some(date), None) => zone
            .to_timestamp(if is_end { date.tomorrow().ok()? } else { date }.at(0, 0, 0, 0))
            .ok(),
        (Some(date), Some(time)) => instant(date.to_datetime(clock(time)?)),
        (None, _) if text == "now" => Some(now),
        (None, _) if text.contains(':') => instant(today.to_datetime(clock(text)?)),
        (None, _) => {
            let days = text
                .strip_suffix('d')
                .and_then(|days| days.parse::<u16>().ok());
            let ago = days
                .map(|days| SignedDuration::from_hours(24 * i64::from(days)))
                .or_else(|| text.parse().ok())?;
            now.checked_sub(ago.abs()).ok()
        }
    }
}

pub fn parse_period(
    from: Option<&str>,
    to: Option<&str>,
    now: Timestamp,
    zone: &TimeZone,
) -> Result<Filter, String> {
    let bound = |text: Option<&str>, is_end| {
        let explain = |text| {
            format!(
                "{} is no time; write 2026-03-16, \"2026-03-16 06:00\", 06:00, today, yesterday or 8h",
                quoted(text)
            )
        };
        text.map(|text| parse(text.trim(), is_end, now, zone).ok_or_else(|| explain(text)))
            .transpose()
    };
    let (from, until) = (bound(from, false)?, bound(to, true)?);
    if from.zip(until).is_some_and(|(from, until)| from > until) {
        return Err("the period ends before it starts; for a night shift write its start as \"yesterday 22:00\"".into());
    }
    Ok(Filter {
        from,
        until,
        ..Filter::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_follow_daylight_saving() {
        let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        let now = "2026-10-26T09:00:00Z".parse().unwrap();
        for (from, to, start, end) in [
            (
                "2026-03-29",
                "29.03.2026",
                "2026-03-28T23:00:00Z",
                "2026-03-29T22:00:00Z",
            ),
            (
                "yesterday",
                "yesterday",
                "2026-10-24T22:00:00Z",
                "2026-10-25T23:00:00Z",
            ),
            (
                "2026-10-25 02:30",
                "2026-10-25T02:30",
                "2026-10-25T00:30:00Z",
                "2026-10-25T01:30:00Z",
            ),
            (
                "yesterday 22:00",
                "06:00",
                "2026-10-25T21:00:00Z",
                "2026-10-26T05:00:00Z",
            ),
            (
                "8h",
                "2026-10-26T12:00:00+05:00",
                "2026-10-26T01:00:00Z",
                "2026-10-26T07:00:00Z",
            ),
        ] {
            let filter = parse_period(Some(from), Some(to), now, &zone).unwrap();
            assert_eq!(
                [filter.from, filter.until].map(|at| at.unwrap().to_string()),
                [start, end]
            );
        }
        for wrong in [
            "03/04/2026",
            "16.03.26",
            "2026-02-30",
            "today 25:00",
            "soon",
            "",
        ] {
            assert!(
                parse_period(Some(wrong), None, now, &zone).is_err(),
                "{wrong}"
            );
        }
    }
}
