//! Catches a symmetric file that lists an entry and also its mirror image, which would count twice.
//!
//! The format allows only the lower triangle. Files that list the upper, or some of each, are
//! common and have one meaning, so the places must be remembered to tell the two cases apart.

use crate::io::Error;
use crate::io::merging::{DistinctKeys, Row};

pub(super) struct ListedPlaces {
    /// Each as its column and row, which is the order of most files.
    places: DistinctKeys<(u32, u32)>,
    has_lower: bool,
    has_upper: bool,
}

impl ListedPlaces {
    pub fn new(file: String) -> Self {
        Self { places: DistinctKeys::distinct(file), has_lower: false, has_upper: false }
    }

    #[inline]
    pub fn add(&mut self, (row, column): (u32, u32)) -> Result<(), Error> {
        self.has_lower |= row > column;
        self.has_upper |= row < column;
        self.places.push(Row { key: (column, row), line: (), value: () })
    }

    /// A place below the diagonal whose mirror image is listed too.
    pub fn listed_twice(self) -> Option<(u32, u32)> {
        if !(self.has_lower && self.has_upper) {
            return None;
        }
        let mut places = self.places.into_vec();
        places.sort_unstable_by_key(|place| place.key);
        let is_listed = |key| places.binary_search_by_key(&key, |place| place.key).is_ok();
        let mut mirrored = places.iter().map(|place| (place.key.1, place.key.0));
        mirrored.find(|&(row, column)| row > column && is_listed((row, column)))
    }
}
