//! A floor under the worst kit, which shows when the parts rather than the matching are the limit.

use crate::matching::Stock;

/// No `count` kits from this stock have a worst deviation on `link` below this.
///
/// The `t` largest pieces of one part are in `t` kits, which at best hold the `t` smallest of every
/// other part; and the worst of those kits is no better than their mean.
pub fn bound(stock: &Stock, count: usize, link: usize) -> i64 {
    if count == 0 {
        return 0;
    }
    let sorted = |part: usize| {
        let mut column: Vec<i64> = stock.column(part, link).collect();
        column.sort_unstable();
        column
    };
    let mut columns: Vec<Vec<i64>> = (0..stock.shelves.len()).map(sorted).collect();
    // Every deviation lies on a grid, so a mean can be rounded up to it.
    let step = columns
        .iter()
        .flat_map(|column| column.windows(2))
        .fold(0, |step, pair| gcd(pair[1] - pair[0], step))
        .max(1);
    let mut base = stock.windows[link].base;
    let mut floor = 0;
    for _side in ["above", "below"] {
        let least = base + columns.iter().map(|column| column[0]).sum::<i64>();
        let (mut all_low, mut spans, mut rise) = (0_i128, vec![0_i128; columns.len()], 0);
        for t in 0..count {
            all_low += columns
                .iter()
                .map(|column| i128::from(column[t] - column[0]))
                .sum::<i128>();
            spans
                .iter_mut()
                .zip(&columns)
                .for_each(|(span, column)| *span += i128::from(column[count - 1 - t] - column[t]));
            let (total, kits) = (all_low + spans.iter().max().unwrap_or(&0), t as i128 + 1);
            if total > i128::from(rise) * kits {
                rise = ((total - 1) / (kits * i128::from(step)) + 1) as i64 * step;
            }
        }
        floor = floor
            .max(least + rise)
            .max((least.rem_euclid(step)).min((-least).rem_euclid(step)));
        base = -base;
        for column in &mut columns {
            column.reverse();
            column.iter_mut().for_each(|share| *share = -*share);
        }
    }
    floor
}

fn gcd(a: i64, b: i64) -> i64 {
    if a == 0 { b } else { gcd(b % a, a) }
}
