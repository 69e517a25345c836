//! The keys that the grid does not reach, in the order of their arrival.

use super::directory::Directory;
use super::grid::Extent;
use super::key::Mixer;
use crate::error::Fault;
use crate::platform::Reservation;
use std::hash::Hasher;

pub(super) struct Outliers {
    columns: usize,
    /// One key after the other.
    numbers: Vec<i64>,
    count: usize,
    directory: Directory,
    pub extent: Extent,
    reservation: Reservation,
}

impl Outliers {
    pub fn new(columns: usize, reservation: Reservation) -> Self {
        let (numbers, count, directory) = Default::default();
        Self { columns, numbers, count, directory, extent: Extent::EMPTY, reservation }
    }

    pub fn key(&self, place: usize) -> &[i64] {
        &self.numbers[place * self.columns..][..self.columns]
    }

    pub fn column(&self, column: usize) -> impl ExactSizeIterator<Item = i64> {
        (0..self.count).map(move |place| self.key(place)[column])
    }

    /// The place of a key. A new one comes last.
    pub fn place(&mut self, key: &[i64]) -> Result<usize, Fault> {
        let (numbers, mut mixer) = (&self.numbers, Mixer::default());
        key.iter().for_each(|&number| mixer.write_i64(number));
        let key_at = |place: u32| {
            let start = place as usize * key.len();
            numbers.get(start..start + key.len()).unwrap_or(key)
        };
        let order = |left: u32, right: u32| key_at(left).cmp(key_at(right));
        let place =
            self.directory.find_or_add(mixer.hash(), self.count, order, &mut self.reservation)?;
        if place == self.count {
            key.iter().try_for_each(|&number| self.reservation.push(&mut self.numbers, number))?;
            self.extent.include(key);
            self.count += 1;
        }
        Ok(place)
    }

    pub fn clear(&mut self) {
        self.numbers.clear();
        self.directory.clear();
        self.count = 0;
    }
}
