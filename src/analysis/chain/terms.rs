//! What each dimension adds to a closing link: on average, in scatter, and in one random draw.

use rand::{Rng, RngExt};

use crate::analysis::{Range, root_sum_of_squares};
use crate::recipe::{Closing, Dimension, LinkKind};

/// A run-out's amount follows Rayleigh's law, of which 99.73 % lies within this many σ.
const RAYLEIGH_REACH: f64 = 3.439;

#[derive(Clone, Copy)]
pub struct Moments {
    pub mean: f64,
    pub sigma: f64,
}

/// Of what a dimension adds to a chain, before its coefficient.
pub fn moments(dimension: &Dimension) -> Moments {
    let middle = dimension.limits.middle().to_f64();
    let tolerance = dimension.limits.width().to_f64();
    match dimension.kind {
        LinkKind::Size => Moments {
            mean: middle + dimension.law.alpha * tolerance,
            sigma: dimension.law.k * tolerance / 6.0,
        },
        LinkKind::Vector => Moments {
            mean: 0.0,
            sigma: dimension.limits.max.to_f64() / RAYLEIGH_REACH,
        },
        // The piece lies anywhere in its play, and a uniform law's σ is its width over √12.
        LinkKind::Clearance => Moments {
            mean: 0.0,
            sigma: middle.hypot(tolerance / 6.0) / 12_f64.sqrt(),
        },
    }
}

pub fn draw(dimension: &Dimension, rng: &mut impl Rng) -> f64 {
    let middle = dimension.limits.middle().to_f64();
    let tolerance = dimension.limits.width().to_f64();
    // Drawn for a run-out too, which has no use for it: a seed's results depend on every draw.
    let size = middle + tolerance * dimension.law.share(rng);
    match dimension.kind {
        LinkKind::Size => size,
        // A Rayleigh amount in a random direction projects to a normal law.
        LinkKind::Vector => moments(dimension).sigma * dimension.law.standard(rng),
        LinkKind::Clearance => size * rng.random_range(-0.5..0.5),
    }
}

#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub coefficient: f64,
    pub dimension: &'a Dimension,
}

impl Term<'_> {
    fn nominal(&self) -> f64 {
        self.coefficient * self.dimension.nominal.to_f64()
    }

    fn mean(&self) -> f64 {
        self.coefficient * moments(self.dimension).mean
    }

    /// With the sign of the coefficient.
    pub fn sigma(&self) -> f64 {
        self.coefficient * moments(self.dimension).sigma
    }

    fn draw(&self, rng: &mut impl Rng) -> f64 {
        self.coefficient * draw(self.dimension, rng)
    }
}

/// A closing link's dimensions with their coefficients. One that two sub-chains share is here once.
pub struct Terms<'a> {
    pub closing: &'a Closing,
    pub terms: Vec<Term<'a>>,
}

impl<'a> Terms<'a> {
    pub fn new(closing: &'a Closing, dimensions: &'a [Dimension]) -> Terms<'a> {
        let mut terms = Vec::new();
        for (&coefficient, dimension) in closing.coefficients.iter().zip(dimensions) {
            if coefficient != 0.0 {
                terms.push(Term {
                    coefficient,
                    dimension,
                });
            }
        }
        Terms { closing, terms }
    }

    /// Run-outs and play have none.
    pub fn nominal(&self) -> f64 {
        self.terms
            .iter()
            .filter(|term| term.dimension.kind == LinkKind::Size)
            .map(Term::nominal)
            .sum()
    }

    pub fn mean(&self) -> f64 {
        let sum: f64 = self.terms.iter().map(Term::mean).sum();
        self.closing.shift().to_f64() + sum
    }

    pub fn sigma(&self) -> f64 {
        root_sum_of_squares(self.terms.iter().map(Term::sigma))
    }

    pub fn statistical(&self) -> Range {
        let law = self.closing.law;
        let width = 2.0 * self.closing.risk * self.sigma() / law.k;
        Range::around(self.mean() - law.alpha * width, width)
    }

    pub fn draw(&self, rng: &mut impl Rng) -> f64 {
        let sum: f64 = self.terms.iter().map(|term| term.draw(rng)).sum();
        self.closing.shift().to_f64() + sum
    }
}
