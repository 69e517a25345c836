//! How a trie's rows are spread over the keys of each level.

use super::Trie;

/// A key's degree is the number of rows that have it.
#[derive(Clone, Debug, Default)]
pub(crate) struct DegreeHistogram {
    pub keys: f64,
    pub rows: f64,
    /// For each power of two, the keys whose degree is from there up to the next: how many there
    /// are, and the sum of their squared degrees.
    buckets: Vec<(f64, f64)>,
}

impl DegreeHistogram {
    fn of(mut codes: Vec<u32>) -> Self {
        let mut histogram = Self { rows: codes.len() as f64, ..Self::default() };
        let extent = codes.iter().max().map_or(0, |&most| most as usize + 1);
        if extent <= 4 * codes.len() {
            let mut degrees = vec![0_u32; extent];
            codes.iter().for_each(|&code| degrees[code as usize] += 1);
            degrees
                .into_iter()
                .filter(|&degree| degree > 0)
                .for_each(|degree| histogram.add(degree as usize));
        } else {
            codes.sort_unstable();
            codes.chunk_by(|a, b| a == b).for_each(|run| histogram.add(run.len()));
        }
        histogram
    }

    fn add(&mut self, degree: usize) {
        let bucket = degree.ilog2() as usize;
        self.buckets.resize(self.buckets.len().max(bucket + 1), (0.0, 0.0));
        self.buckets[bucket].0 += 1.0;
        self.buckets[bucket].1 += (degree as f64).powi(2);
        self.keys += 1.0;
    }

    /// How many keys have a degree of at least `2^power`.
    pub fn keys_from(&self, power: u32) -> f64 {
        self.buckets.iter().skip(power as usize).map(|bucket| bucket.0).sum()
    }

    /// The pairs of rows that share a key of degree below `2^power`.
    pub fn pairs_below(&self, power: u32) -> f64 {
        self.buckets.iter().take(power as usize).map(|bucket| bucket.1).sum()
    }

    /// The degree of a key that was reached through a row, so that skew counts.
    pub fn fan_out(&self) -> f64 {
        self.pairs_below(u32::BITS) / self.rows.max(1.0)
    }
}

impl Trie {
    pub(crate) fn degrees(&self, level: usize) -> &DegreeHistogram {
        let all = || {
            (0..self.levels.len()).map(|level| DegreeHistogram::of(self.column(level))).collect()
        };
        &self.layouts().histograms.get_or_init(all)[level]
    }
}
