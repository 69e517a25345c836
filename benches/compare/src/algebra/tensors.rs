//! What an expert writes for tensor algebra: CSR, CSF and row-major arrays, with sizes known only at run time.
//!
//! Each function allocates its result. Values are positive, so 0 marks an untouched cell.

use std::ops::Range;

#[derive(Clone)]
pub struct Csr<V = f64> {
    width: usize,
    starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<V>,
}

impl<V: Copy> Csr<V> {
    /// Builds from sorted, distinct entries.
    pub fn new(height: usize, width: usize, entries: &[((u32, u32), V)]) -> Self {
        let starts = starts(height, entries.iter().map(|&((row, _), _)| row));
        let (columns, values) = entries.iter().map(|&((_, column), value)| (column, value)).unzip();
        Self { width, starts, columns, values }
    }

    fn empty(width: usize) -> Self {
        Self { width, starts: vec![0], columns: Vec::new(), values: Vec::new() }
    }

    fn end_row(&mut self) {
        self.starts.push(self.columns.len() as u32);
    }

    pub fn height(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn span(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    #[inline]
    pub fn columns(&self, row: usize) -> &[u32] {
        &self.columns[self.span(row)]
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, V)> {
        self.columns(row)
            .iter()
            .zip(&self.values[self.span(row)])
            .map(|(&column, &value)| (column as usize, value))
    }

    pub fn entries(&self) -> impl Iterator<Item = ((u32, u32), V)> {
        (0..self.height())
            .flat_map(|a| self.row(a).map(move |(b, value)| ((a as u32, b as u32), value)))
    }

    pub fn transposed(&self) -> Self {
        let mut entries: Vec<_> = self.entries().map(|((a, b), value)| ((b, a), value)).collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        Self::new(self.width, self.height(), &entries)
    }
}

/// Where each row starts, given the row of each entry.
fn starts(height: usize, rows: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut starts = vec![0; height + 1];
    rows.for_each(|row| starts[row as usize + 1] += 1);
    (0..height).for_each(|row| starts[row + 1] += starts[row]);
    starts
}

/// Compressed sparse fibres: `slices` maps (i, j) to a row of `fibres`, which holds that fibre's k and values.
pub struct Csf {
    slices: Csr<()>,
    fibres: Csr,
}

impl Csf {
    /// Builds from sorted, distinct entries.
    pub fn new(shape: [usize; 3], entries: &[((u32, u32, u32), f64)]) -> Self {
        let (mut pairs, mut fibres) = (Vec::new(), Csr::empty(shape[2]));
        for fibre in entries.chunk_by(|(a, _), (b, _)| (a.0, a.1) == (b.0, b.1)) {
            let ((i, j, _), _) = fibre[0];
            pairs.push(((i, j), ()));
            fibres.columns.extend(fibre.iter().map(|((_, _, k), _)| k));
            fibres.values.extend(fibre.iter().map(|(_, value)| value));
            fibres.end_row();
        }
        Self { slices: Csr::new(shape[0], shape[1], &pairs), fibres }
    }
}

#[inline]
fn add_scaled(sums: &mut [f64], scale: f64, row: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(row) {
        *sum += scale * value;
    }
}

/// Keeps four sums, since the compiler may not reorder one.
#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in left.iter().zip(right) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub fn times_vector(matrix: &Csr, vector: &[f64]) -> Vec<f64> {
    (0..matrix.height()).map(|a| matrix.row(a).map(|(b, value)| value * vector[b]).sum()).collect()
}

pub fn transposed_times_vector(matrix: &Csr, vector: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; matrix.width];
    for (a, scale) in vector.iter().enumerate() {
        for (b, value) in matrix.row(a) {
            sums[b] += scale * value;
        }
    }
    sums
}

pub fn times_dense(matrix: &Csr, dense: &[f64], width: usize) -> Vec<f64> {
    let mut product = vec![0.0; matrix.height() * width];
    for (i, sums) in product.chunks_exact_mut(width).enumerate() {
        for (j, value) in matrix.row(i) {
            add_scaled(sums, value, &dense[j * width..][..width]);
        }
    }
    product
}

/// Each entry of `sample`, times the dot product of a row of `left` and a row of `right`.
pub fn sddmm(sample: &Csr, left: &[f64], right: &[f64], rank: usize) -> Csr {
    let mut result = sample.clone();
    for (i, left) in left.chunks_exact(rank).enumerate() {
        for (value, &j) in result.values[sample.span(i)].iter_mut().zip(sample.columns(i)) {
            *value *= dot(left, &right[j as usize * rank..][..rank]);
        }
    }
    result
}

/// Gustavson's product with sorted rows.
pub fn product(left: &Csr, right: &Csr) -> Csr {
    let (mut product, mut cells) = (Csr::empty(right.width), vec![0.0; right.width]);
    for i in 0..left.height() {
        let start = product.columns.len();
        for (j, scale) in left.row(i) {
            for (k, value) in right.row(j) {
                if cells[k] == 0.0 {
                    product.columns.push(k as u32);
                }
                cells[k] += scale * value;
            }
        }
        product.columns[start..].sort_unstable();
        product.values.extend(
            product.columns[start..].iter().map(|&k| std::mem::take(&mut cells[k as usize])),
        );
        product.end_row();
    }
    product
}

/// Gustavson's product without branches: it clears and reads only the cells of the mask, and ignores the rest.
pub fn masked_product(mask: &Csr, left: &Csr, right: &Csr) -> Csr {
    let (mut product, mut cells) = (Csr::empty(right.width), vec![0.0; right.width]);
    for i in 0..mask.height() {
        if !mask.columns(i).is_empty() {
            mask.columns(i).iter().for_each(|&k| cells[k as usize] = 0.0);
            for (j, scale) in left.row(i) {
                right.row(j).for_each(|(k, value)| cells[k] += scale * value);
            }
            for &k in mask.columns(i).iter().filter(|&&k| cells[k as usize] != 0.0) {
                product.columns.push(k);
                product.values.push(cells[k as usize]);
            }
        }
        product.end_row();
    }
    product
}

/// Merges each pair of rows.
pub fn elementwise(left: &Csr, right: &Csr) -> Csr {
    let mut product = Csr::empty(left.width);
    for row in 0..left.height() {
        let (mut p, mut q) = (left.span(row), right.span(row));
        while p.start < p.end && q.start < q.end {
            let (a, b) = (left.columns[p.start], right.columns[q.start]);
            if a == b {
                product.columns.push(a);
                product.values.push(left.values[p.start] * right.values[q.start]);
            }
            p.start += usize::from(a <= b);
            q.start += usize::from(a >= b);
        }
        product.end_row();
    }
    product
}

pub fn tensor_times_vector(tensor: &Csf, vector: &[f64]) -> Csr {
    let Csr { width, starts, columns, .. } = tensor.slices.clone();
    Csr { width, starts, columns, values: times_vector(&tensor.fibres, vector) }
}

/// Sums each fibre over k first, and multiplies by the row for j once.
pub fn mttkrp(tensor: &Csf, by_j: &[f64], by_k: &[f64], rank: usize) -> Vec<f64> {
    let (mut result, mut fibre_sums) = (vec![0.0; tensor.slices.height() * rank], vec![0.0; rank]);
    for (i, sums) in result.chunks_exact_mut(rank).enumerate() {
        for (fibre, &j) in tensor.slices.span(i).zip(tensor.slices.columns(i)) {
            for (k, value) in tensor.fibres.row(fibre) {
                add_scaled(&mut fibre_sums, value, &by_k[k * rank..][..rank]);
            }
            for ((sum, part), factor) in
                sums.iter_mut().zip(&mut fibre_sums).zip(&by_j[j as usize * rank..][..rank])
            {
                *sum += std::mem::take(part) * factor;
            }
        }
    }
    result
}

/// The i-k-j loop on each pair of square matrices in a batch, which may have just one.
pub fn dense_products(left: &[f64], right: &[f64], side: usize) -> Vec<f64> {
    let (mut products, area) = (vec![0.0; left.len()], side * side);
    let pairs = left.chunks_exact(area).zip(right.chunks_exact(area));
    for (product, (left, right)) in products.chunks_exact_mut(area).zip(pairs) {
        for (sums, scales) in product.chunks_exact_mut(side).zip(left.chunks_exact(side)) {
            for (&scale, row) in scales.iter().zip(right.chunks_exact(side)) {
                add_scaled(sums, scale, row);
            }
        }
    }
    products
}

pub fn min_plus_product(left: &[f64], right: &[f64], side: usize) -> Vec<f64> {
    let mut product = vec![f64::INFINITY; left.len()];
    for (bests, firsts) in product.chunks_exact_mut(side).zip(left.chunks_exact(side)) {
        for (first, seconds) in firsts.iter().zip(right.chunks_exact(side)) {
            for (best, second) in bests.iter_mut().zip(seconds) {
                *best = if first + second < *best { first + second } else { *best };
            }
        }
    }
    product
}

/// Spreads each row of `closing` into an array, and takes the dot products of rows of `second` with it.
pub fn triangle_sum(first: &Csr, second: &Csr, closing: &Csr) -> f64 {
    let (mut spread, mut total) = (vec![0.0; closing.width], 0.0);
    for a in (0..first.height()).filter(|&a| !closing.columns(a).is_empty()) {
        closing.row(a).for_each(|(c, value)| spread[c] = value);
        for (b, scale) in first.row(a) {
            total += scale * second.row(b).map(|(c, value)| value * spread[c]).sum::<f64>();
        }
        closing.row(a).for_each(|(c, _)| spread[c] = 0.0);
    }
    total
}

/// One forward step in logarithms. Each sum is shifted by its greatest term: one `exp` a term, one `ln` a state.
pub fn log_forward_step(forward: &[f64], transition: &[f64], emission: &[f64]) -> Vec<f64> {
    let rows = || forward.iter().zip(transition.chunks_exact(forward.len()));
    let (mut peaks, mut sums) = (vec![f64::NEG_INFINITY; forward.len()], vec![0.0; forward.len()]);
    for (before, row) in rows() {
        for (peak, step) in peaks.iter_mut().zip(row) {
            *peak = if before + step > *peak { before + step } else { *peak };
        }
    }
    for (before, row) in rows() {
        for ((sum, peak), step) in sums.iter_mut().zip(&peaks).zip(row) {
            *sum += (before + step - peak).exp();
        }
    }
    peaks.iter().zip(sums).zip(emission).map(|((peak, sum), emit)| peak + sum.ln() + emit).collect()
}
