//! The kits that a file of sizes gives. Rows are made as they are written, since there may be a million.

use indexmap::IndexMap;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use super::field::Field;
use crate::analysis::advice::Watch;
use crate::analysis::production::Tally;
use crate::import::Supply;
use crate::matching::{Place, Replay, Scheme, Spread, Stock, bound, replay};
use crate::recipe::{Compensation, Dimension, Fit, Kitting, Method, Mode, Recipe, Size, Verdict};
use crate::text::{brief_list, counted};

const NAMED_IN_SUMMARY: usize = 40;
/// Far more than the watch remembers.
const WATCHED_PIECES: usize = 3000;

pub struct PickList<'a> {
    recipe: &'a Recipe,
    supply: &'a Supply,
    rules: Kitting,
    drain: bool,
    /// The pieces within tolerance.
    stock: Stock,
    /// For each piece of `stock`, its index in the supply.
    origins: Vec<Vec<usize>>,
    result: Replay,
    /// The pieces of the kits, in the kits' order.
    picked: Supply,
    /// By judged link.
    spreads: Vec<Spread>,
    rejected: Vec<Place>,
}

#[derive(serde::Serialize)]
struct Floor {
    bound: Size,
    gap: Size,
}

/// Serializes whatever its closure yields, without collecting it.
struct Lazy<F>(F);
struct LazyMap<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

impl<F: Fn() -> I, I: Iterator<Item = (K, V)>, K: Serialize, V: Serialize> Serialize
    for LazyMap<F>
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0())
    }
}

impl<'a> PickList<'a> {
    pub fn new(
        recipe: &'a Recipe,
        supply: &'a Supply,
        rules: Kitting,
        drain: bool,
    ) -> PickList<'a> {
        let scheme = Scheme::new(recipe);
        let (mut stock, mut origins, mut rejected) = (
            scheme.empty_stock(),
            vec![Vec::<usize>::new(); recipe.parts.len()],
            Vec::new(),
        );
        for (part, pieces) in supply.parts.iter().enumerate() {
            for piece in 0..pieces.len() {
                if fault(recipe, supply, Place { part, piece }).is_some() {
                    rejected.push(Place { part, piece });
                } else {
                    stock.shelves[part]
                        .push(scheme.shares(part, pieces.values(piece).iter().copied()), 0);
                    origins[part].push(piece);
                }
            }
        }
        let result = replay(&stock, &rules, drain);
        let spreads = (0..stock.windows.len())
            .map(|link| scheme.spread(&stock, &result.kits, link))
            .collect();
        let picked = supply.select(
            result
                .kits
                .picks
                .iter()
                .zip(&origins)
                .map(|(picks, origins)| picks.iter().map(|&piece| origins[piece]).collect()),
        );
        PickList {
            recipe,
            supply,
            rules,
            drain,
            result,
            picked,
            spreads,
            stock,
            origins,
            rejected,
        }
    }

    pub fn len(&self) -> usize {
        self.result.kits.len()
    }

    fn values(&self, kit: usize, part: usize) -> impl Iterator<Item = Size> {
        self.picked.parts[part].values(kit).iter().copied()
    }

    fn fit(&self, kit: usize) -> Fit {
        self.recipe.judge(|part| self.values(kit, part))
    }

    /// The good pieces that are in no kit, and whether each had to leave a full rack.
    fn left(&self) -> impl Iterator<Item = (Place, bool)> {
        self.origins
            .iter()
            .enumerate()
            .flat_map(move |(part, origins)| {
                let mut was_taken_out = vec![Some(false); origins.len()];
                self.result.kits.picks[part]
                    .iter()
                    .for_each(|&piece| was_taken_out[piece] = None);
                self.result
                    .taken_out
                    .iter()
                    .filter(|place| place.part == part)
                    .for_each(|place| was_taken_out[place.piece] = Some(true));
                origins
                    .iter()
                    .zip(was_taken_out)
                    .filter_map(move |(&piece, was_taken_out)| {
                        Some((Place { part, piece }, was_taken_out?))
                    })
            })
    }

    pub fn tally(&self, tally: &mut Tally) {
        for kit in 0..self.len() {
            let named = |part| {
                self.recipe
                    .dimensions_of(part)
                    .map(|dimension| dimension.name.clone())
                    .zip(self.values(kit, part))
            };
            tally.add(
                &(0..self.recipe.parts.len()).flat_map(named).collect(),
                &self.fit(kit),
                true,
            );
        }
    }

    /// What a station would be warning of after these parts.
    pub fn advice(&self) -> Vec<String> {
        let (mut watch, count) = (Watch::default(), self.stock.most_kits());
        for piece in count.saturating_sub(WATCHED_PIECES)..count {
            (0..self.recipe.parts.len())
                .for_each(|part| watch.observe(self.recipe, part, self.stock.shares(part, piece)));
        }
        watch.warnings(self.recipe).into_values().collect()
    }

    pub fn header(&self) -> Vec<String> {
        let mut header = vec!["kit".to_string()];
        for (index, part) in self.recipe.parts.iter().enumerate() {
            header.push(format!("{} serial", part.name));
            header.extend(
                self.recipe
                    .dimensions_of(index)
                    .map(|dimension| format!("{} ({})", dimension.name, dimension.unit)),
            );
        }
        header.extend(
            self.recipe
                .closings
                .iter()
                .map(|closing| format!("{} ({})", closing.name, closing.unit)),
        );
        header.extend(self.recipe.has_compensator().then(|| "compensator".into()));
        header.push("verdict".into());
        header
    }

    pub fn row(&self, kit: usize) -> Vec<Field> {
        let mut row = vec![Field::Count(kit as u64 + 1)];
        for part in 0..self.recipe.parts.len() {
            row.push(Field::Text(self.picked.name(part, kit).into()));
            row.extend(
                self.values(kit, part)
                    .zip(self.recipe.dimensions_of(part))
                    .map(|(value, dimension)| Field::Size(value, dimension.unit)),
            );
        }
        let fit = self.fit(kit);
        row.extend(
            fit.closing
                .values()
                .zip(&self.recipe.closings)
                .map(|(&value, closing)| Field::Size(value, closing.unit)),
        );
        row.extend(
            self.recipe
                .has_compensator()
                .then(|| Field::Text(fit.instructions().join(", "))),
        );
        row.push(Field::Text(fit.verdict.words().into()));
        row
    }

    /// Only a single batch, on a link with no compensator, has a bound.
    fn floor(&self, link: usize) -> Option<Floor> {
        let (kits, is_one_batch) = (&self.result.kits, self.rules.cells == usize::MAX);
        let is_plain = self.recipe.judged().nth(link)?.0.compensator.is_none();
        (is_one_batch && is_plain).then(|| {
            let worst = Size::nearest(self.spreads[link].worst);
            let bound = if kits.is_proven && self.spreads.len() == 1 {
                worst
            } else {
                Size::from_steps(bound(&self.stock, kits.len(), link))
            };
            Floor {
                bound,
                gap: worst - bound,
            }
        })
    }

    fn label(&self, place: Place) -> String {
        format!(
            "{} {}",
            self.recipe.parts[place.part].name,
            self.supply.name(place.part, place.piece)
        )
    }

    pub fn summary(&self) -> Vec<String> {
        let mut lines = vec![format!(
            "{} ({}, {})",
            counted(self.len(), "kit"),
            self.rules.mode.word(),
            self.rules.method.word()
        )];
        for (link, (closing, goal)) in self.recipe.judged().enumerate().filter(|_| self.len() > 0) {
            let spread = self.spreads[link];
            let (worst, rms) = (
                closing.unit.fine(spread.worst),
                closing.unit.fine(spread.rms),
            );
            lines.push(format!(
                "{}: worst {worst} from {}, RMS {rms}",
                closing.name,
                closing.unit.show(goal.target)
            ));
            lines.extend(self.floor(link).map(|floor| match floor.gap == Size::ZERO {
                true => "  No matching of as many kits has a better worst one: the parts are the limit.".into(),
                false => {
                    let [bound, gap] = [floor.bound, floor.gap].map(|size| closing.unit.fine(size.to_f64()));
                    format!("  No matching of as many kits gets the worst under {bound}; the gap is {gap}.")
                }
            }));
        }
        let is_searched = self.rules.method == Method::Optimal
            && self.rules.cells == usize::MAX
            && !self.result.kits.is_proven;
        if is_searched && self.len() < self.stock.most_kits() {
            lines.push(
                "This batch is too large to solve exactly, so more good kits may be possible."
                    .into(),
            );
        }
        if self.rules.mode == Mode::Continuous && self.len() > 0 {
            lines.push(format!(
                "Longest wait in the rack: {}",
                counted(self.result.longest_wait, "kit")
            ));
        }
        let left: Vec<String> = self.left().map(|(place, _)| self.label(place)).collect();
        if !left.is_empty() {
            lines.push(format!(
                "Left over, {}: {}",
                left.len(),
                brief_list(&left, NAMED_IN_SUMMARY)
            ));
        }
        if !self.rejected.is_empty() {
            lines.push(format!("Rejected, {}:", self.rejected.len()));
            let named = self.rejected.iter().take(NAMED_IN_SUMMARY);
            lines.extend(
                named.map(|&place| format!("  {}: {}", self.label(place), self.reason(place))),
            );
        }
        if left.len().max(self.rejected.len()) > NAMED_IN_SUMMARY {
            lines.push("--json names every part that is left over or rejected.".into());
        }
        lines.extend(
            self.advice()
                .into_iter()
                .map(|advice| format!("Note: {advice}.")),
        );
        lines.extend(self.hint());
        lines
    }

    /// Why a file gave fewer kits than its reader may expect.
    fn hint(&self) -> Option<String> {
        let stopped = self.rules.mode == Mode::Continuous
            && !self.drain
            && self.stock.most_kits() > self.len();
        stopped.then(|| format!("Continuous mode stops when its {} cells cannot be refilled. To use all parts, add --drain or --mode discrete.", self.rules.cells))
    }

    fn reason(&self, place: Place) -> String {
        fault(self.recipe, self.supply, place).map_or(String::new(), |(dimension, value)| {
            format!(
                "{} {value} is outside {}",
                dimension.name,
                dimension.limits.show(dimension.unit)
            )
        })
    }

    fn describe(&self, place: Place, reason: &str) -> Value {
        let values = self
            .recipe
            .dimensions_of(place.part)
            .zip(self.supply.parts[place.part].values(place.piece));
        let values: serde_json::Map<String, Value> = values
            .map(|(dimension, value)| (dimension.name.clone(), value.to_f64().into()))
            .collect();
        json!({"part": self.recipe.parts[place.part].name, "serial": self.supply.name(place.part, place.piece), "values": values, "reason": reason})
    }
}

fn fault<'a>(recipe: &'a Recipe, supply: &Supply, place: Place) -> Option<(&'a Dimension, Size)> {
    let values = supply.parts[place.part].values(place.piece).iter().copied();
    recipe
        .dimensions_of(place.part)
        .zip(values)
        .find(|(dimension, value)| !dimension.limits.contains(*value))
}

/// With a [`Fit`]'s keys, but without building a million of those.
#[derive(serde::Serialize)]
struct JsonKit<P, C> {
    parts: P,
    closing: C,
    verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    compensation: Option<IndexMap<String, Compensation>>,
}

impl Serialize for PickList<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let kit = |kit: usize| {
            let names = move || {
                self.recipe
                    .parts
                    .iter()
                    .enumerate()
                    .map(move |(index, part)| (&part.name, self.picked.name(index, kit)))
            };
            let (recipe, values) = (self.recipe, move |part| self.values(kit, part));
            let closing = LazyMap(move || {
                recipe
                    .closings
                    .iter()
                    .map(move |closing| (&closing.name, closing.assembled(&recipe.parts, values).0))
            });
            let compensation = recipe.has_compensator().then(|| self.fit(kit).compensation);
            JsonKit {
                parts: LazyMap(names),
                closing,
                verdict: recipe.verdict(values),
                compensation,
            }
        };
        let left = |(place, was_taken_out)| {
            self.describe(
                place,
                if was_taken_out {
                    "taken out of a full rack"
                } else {
                    "no kit"
                },
            )
        };
        let spreads = || {
            self.recipe
                .judged()
                .enumerate()
                .map(|(link, (closing, _))| (&closing.name, self.spreads[link]))
        };
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("kits", &Lazy(|| (0..self.len()).map(kit)))?;
        map.serialize_entry("left", &Lazy(|| self.left().map(left)))?;
        map.serialize_entry(
            "rejected",
            &Lazy(|| {
                self.rejected
                    .iter()
                    .map(|&place| self.describe(place, &self.reason(place)))
            }),
        )?;
        map.serialize_entry("spread", &LazyMap(spreads))?;
        let floors = || {
            self.recipe
                .judged()
                .enumerate()
                .filter_map(|(link, (closing, _))| Some((&closing.name, self.floor(link)?)))
        };
        map.serialize_entry("bounds", &LazyMap(floors))?;
        map.serialize_entry("longest_wait", &self.result.longest_wait)?;
        map.end()
    }
}
