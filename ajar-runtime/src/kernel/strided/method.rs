//! Chooses the dense kernel for a contraction from its strides. An axis is aggregated if the output
//! does not move along it.

use super::view::Layout;
use super::{AXES, Point};

/// The axis of length 1, which stands in where a kernel has a loop too many.
const SPARE: usize = AXES - 1;

/// A call is worth making for this many terms, with rows of this many cells.
const FEWEST_TERMS: usize = 96;
const SHORTEST_ROW: usize = 4;
const SHORTEST_DOT: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// A matrix product, with the factor at `left` on the left.
    Product { left: usize, rows: usize, inner: usize, columns: usize },
    /// Adds rows along `columns`, one for each index of `inner`. They are the same along the row in
    /// the factor at `scale`.
    Rows { inner: usize, columns: usize, scale: Option<usize> },
    /// A dot product along `inner` for each index of `columns`.
    Dots { inner: usize, columns: usize },
}

impl Method {
    /// The axes that one call covers.
    pub fn axes(self) -> [usize; 3] {
        match self {
            Self::Product { rows, inner, columns, .. } => [rows, inner, columns],
            Self::Rows { inner, columns, .. } | Self::Dots { inner, columns } => {
                [SPARE, inner, columns]
            }
        }
    }
}

/// Makes one axis of any two along which everything moves as it would along one.
pub fn merge_axes(lengths: &mut Point, factors: &[Layout], out: &Layout) {
    loop {
        let continues = |&(outer, inner): &(usize, usize)| {
            let fits =
                |it: &Layout| it.strides[outer] == it.strides[inner].wrapping_mul(lengths[inner]);
            outer != inner && fits(out) && factors.iter().all(fits)
        };
        let long = || (0..SPARE).filter(|&axis| lengths[axis] > 1);
        let mut pairs = long().flat_map(|outer| long().map(move |inner| (outer, inner)));
        let Some((outer, inner)) = pairs.find(continues) else { return };
        let Some(length) = lengths[inner].checked_mul(lengths[outer]) else { return };
        (lengths[inner], lengths[outer]) = (length, 1);
    }
}

/// `None` if no rows are long enough.
pub fn choose(lengths: &Point, factors: &[Layout], out: &Layout) -> Option<Method> {
    let longest = |suits: &dyn Fn(usize) -> bool| {
        let axes = (0..SPARE).filter(|&axis| lengths[axis] > 1 && suits(axis));
        axes.max_by_key(|&axis| lengths[axis]).unwrap_or(SPARE)
    };
    let with_stride = |axis: usize, stride: usize| {
        (0..factors.len()).filter(move |&at| factors[at].strides[axis] == stride)
    };
    let is_worth = |method: &Method| {
        let terms =
            method.axes().iter().fold(1_usize, |terms, &axis| terms.saturating_mul(lengths[axis]));
        terms >= FEWEST_TERMS
    };
    let columns = longest(&|axis| out.strides[axis] == 1);
    let (inner, is_wide) =
        (longest(&|axis| out.strides[axis] == 0), lengths[columns] >= SHORTEST_ROW);

    let product = || {
        let left = with_stride(columns, 0).next().filter(|_| is_wide && factors.len() == 2)?;
        let [own, other] = [left, 1 - left].map(|at| factors[at].strides.map(usize::cast_signed));
        let rows = longest(&|axis| {
            out.strides[axis].cast_signed() >= lengths[columns].cast_signed() && other[axis] == 0
        });
        let is_forward = own[rows] > 0 && own[inner] > 0 && other[inner] > 0 && other[columns] > 0;
        let is_large = lengths[rows] >= SHORTEST_ROW && lengths[inner] >= SHORTEST_ROW;
        (is_forward && is_large).then_some(Method::Product { left, rows, inner, columns })
    };
    let (rows, scale) = (with_stride(columns, 1).count(), with_stride(columns, 0).next());
    let has_rows =
        is_wide && (1..=3).contains(&rows) && rows + usize::from(scale.is_some()) == factors.len();
    let rows = has_rows.then_some(Method::Rows { inner, columns, scale });

    let inner =
        longest(&|axis| out.strides[axis] == 0 && with_stride(axis, 1).count() == factors.len());
    let dots = (lengths[inner] >= SHORTEST_DOT && !factors.is_empty())
        .then_some(Method::Dots { inner, columns });
    let [first, second] =
        if lengths[inner] > lengths[columns] { [dots, rows] } else { [rows, dots] };
    [product(), first, second].into_iter().flatten().find(is_worth)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The method for the axes 0, 1 and 2. The last strides are the output's.
    fn method(lengths: [usize; 3], strides: &[[usize; 3]]) -> Option<Method> {
        let pad =
            |own: [usize; 3], rest| std::array::from_fn(|axis| *own.get(axis).unwrap_or(&rest));
        let layouts =
            Vec::from_iter(strides.iter().map(|&own| Layout { start: 0, strides: pad(own, 0) }));
        let ((out, factors), mut lengths) = (layouts.split_last().unwrap(), pad(lengths, 1));
        merge_axes(&mut lengths, factors, out);
        choose(&lengths, factors, out)
    }

    #[test]
    fn strides_choose_the_kernel() {
        let times_vector = [[50, 1, 0], [0, 1, 0], [1, 0, 0]];
        assert_eq!(method([90, 50, 1], &times_vector), Some(Method::Dots { inner: 1, columns: 0 }));
        let convolution = [[1, 1, 0], [0, 1, 0], [1, 0, 0]];
        let rows = Method::Rows { inner: 1, columns: 0, scale: Some(1) };
        assert_eq!(method([900, 16, 1], &convolution), Some(rows));
        let swapped_product = [[0, 20, 1], [20, 1, 0], [20, 0, 1]];
        let product = Method::Product { left: 1, rows: 0, inner: 1, columns: 2 };
        assert_eq!(method([20; 3], &swapped_product), Some(product));
        let all_cells = [[3, 1, 0], [0; 3]];
        assert_eq!(method([90, 3, 1], &all_cells), Some(Method::Dots { inner: 1, columns: SPARE }));
        assert_eq!(method([900, 3, 1], &[[3, 1, 0], [0, 1, 0], [1, 0, 0]]), None);
    }
}
