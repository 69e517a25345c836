//! `ndarray`'s and `sprs`'s types as atoms and places.

use ajar::{ErrorKind, ajar, try_ajar};
use ndarray::{Array1, Array2, ArrayView2, ShapeBuilder, s};
use sprs::{CsMat, CsVec, TriMat};

fn numbers(rows: usize, columns: usize) -> Array2<i64> {
    Array2::from_shape_fn((rows, columns), |(i, j)| ((i * 7 + j * j) % 11) as i64 - 5)
}

#[test]
fn dense_views_of_any_layout_multiply() {
    for n in [3, 20] {
        let (square, double) = (numbers(n, n), numbers(2 * n, 2 * n));
        let views: [ArrayView2<'_, i64>; 4] =
            [square.view(), square.t(), square.slice(s![..;-1, ..]), double.slice(s![..;2, n..])];
        let (mut by_columns, mut wide) = (Array2::ones((n, n).f()), Array2::ones((n, 2 * n)));
        for view in views {
            for mut place in [by_columns.view_mut(), wide.slice_mut(s![.., ..n])] {
                ajar! { #[into(&mut place)] sum K : view(I, K), square(K, J) };
                assert_eq!(place, view.dot(&square));
            }
        }
        assert!(wide.slice(s![.., n..]).iter().all(|&cell| cell == 1));
    }
}

#[test]
fn sparse_matrices_have_their_stored_entries() {
    let mut entries = TriMat::new((5, 4));
    for (row, column, value) in [(0, 1, 2), (2, 0, 3), (2, 3, 0), (3, 2, -1), (4, 1, 7)] {
        entries.add_triplet(row, column, value);
    }
    let (by_rows, by_columns): (CsMat<i64>, CsMat<i64>) = (entries.to_csr(), entries.to_csc());
    let x = Array1::from(vec![1, 10, 100, 1000]);
    for matrix in [by_rows.view(), by_columns.view(), by_rows.slice_outer(2..4)] {
        let mut y = Array1::ones(matrix.rows());
        ajar! { #[into(&mut y)] sum J : matrix(I, J), x(J) };
        assert_eq!(y, matrix.to_dense().dot(&x));
    }
    let short = CsVec::new(4, vec![1, 3], vec![5, 6]);
    let product = ajar! { sum J : by_rows(I, J), short(J) };
    assert_eq!(product.to_vec(), [((0,), 10), ((2,), 0), ((4,), 35)]);
    let long = CsVec::new(1 << 40, vec![1, 1 << 39], vec![5, 6]);
    assert_eq!(ajar! { long(I) }.to_vec(), [((1,), 5), ((1 << 39,), 6)]);
    assert_eq!(try_ajar! { sum J : long(J), x(J) }.unwrap_err().kind(), ErrorKind::Shape);
}
