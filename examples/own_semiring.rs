//! A semiring of your own: the cheapest cost together with the number of ways to get it.

use ajar::{Relation, Semiring, ajar};
use std::cmp::Ordering;

/// With no ways, the cost means nothing and is kept at 0.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Cheapest {
    cost: u32,
    ways: u64,
}

impl Semiring for Cheapest {
    fn zero() -> Self {
        Self { cost: 0, ways: 0 }
    }

    fn one() -> Self {
        Self { cost: 0, ways: 1 }
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        Some(match (self.ways == 0, self.cost).cmp(&(other.ways == 0, other.cost)) {
            Ordering::Less => *self,
            Ordering::Greater => *other,
            Ordering::Equal => Self { cost: self.cost, ways: self.ways.checked_add(other.ways)? },
        })
    }

    fn times(&self, other: &Self) -> Option<Self> {
        Some(match self.ways.checked_mul(other.ways)? {
            0 => Self::zero(),
            ways => Self { cost: self.cost.checked_add(other.cost)?, ways },
        })
    }
}

const FARES: [(char, char, u32); 6] =
    [('a', 'b', 1), ('a', 'c', 2), ('a', 'd', 1), ('b', 'z', 3), ('c', 'z', 2), ('d', 'z', 9)];

fn with_one_change(from: char, to: char) -> Cheapest {
    let fare: Relation<_, _> =
        FARES.iter().map(|&(a, b, cost)| ((a, b), Cheapest { cost, ways: 1 })).collect();
    ajar! { sum Via : fare(from, Via), fare(Via, to) }
}

fn main() {
    println!("{:?}", with_one_change('a', 'z'));
}

#[test]
fn obeys_the_laws_and_finds_both_cheapest_trips() {
    let samples = [(0, 2), (3, 1), (3, 4), (7, 2)].map(|(cost, ways)| Cheapest { cost, ways });
    ajar::laws::check_semiring(&samples, PartialEq::eq).unwrap();
    assert_eq!(with_one_change('a', 'z'), Cheapest { cost: 4, ways: 2 });
}
